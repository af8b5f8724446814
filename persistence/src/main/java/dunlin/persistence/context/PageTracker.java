package dunlin.persistence.context;

import dunlin.diskann.memory.Memory;
import dunlin.diskann.memory.Region;
import java.lang.invoke.VarHandle;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;

/**
 * Knows which pages of a region differ from its last checkpoint, and keeps the pages of a checkpoint in progress as
 * they were when it began: one that is about to be written to is copied first.
 */
public final class PageTracker {
    private static final byte CLEAN = 0;
    private static final byte DIRTY = 1;

    /** Clean since the freeze, and not yet read by the checkpoint. */
    private static final byte OWED = 2;

    private final Region region;
    private final Map<Integer, Block> copies = new HashMap<>();
    private byte[] states = new byte[0];
    private BitSet frozen = new BitSet();
    private long frozenLength;
    private int mostPages;

    PageTracker(Region region) {
        this.region = region;
    }

    /** Starts a checkpoint, while nothing writes. Returns the pages that it must {@link #take}. */
    public synchronized BitSet freeze(boolean all) {
        frozen = new BitSet();
        frozenLength = region.length();
        for (int page = 0; page < states.length; page++) {
            if (all || states[page] == DIRTY) {
                states[page] = OWED;
                frozen.set(page);
            }
        }
        return frozen;
    }

    public synchronized long frozenLength() {
        return frozenLength;
    }

    /** A page as it was at the freeze. */
    public synchronized byte[] take(int page) {
        int length = Pages.length(page, frozenLength);
        Block copy = copies.remove(page);
        if (copy == null) {
            byte[] bytes = Memory.getBytes(region.address() + Pages.offset(page), length);
            states[page] = CLEAN;
            return bytes;
        }
        byte[] bytes = Memory.getBytes(copy.address(), length);
        copy.free();
        return bytes;
    }

    /** Ends a checkpoint that failed, so the next one has its pages too. */
    public synchronized void abandon() {
        frozen.stream().filter(page -> page < states.length).forEach(page -> states[page] = DIRTY);
        copies.values().forEach(Block::free);
        copies.clear();
    }

    synchronized boolean isDirty() {
        for (byte state : states) {
            if (state != CLEAN) {
                return true;
            }
        }
        return false;
    }

    void willWrite(long offset, long length) {
        for (int page = (int) (offset / Pages.BYTES); Pages.offset(page) < offset + length; page++) {
            if (states[page] != DIRTY) {
                makeDirty(page);
            }
        }
        // Whoever made a page dirty had copied it first.
        VarHandle.acquireFence();
    }

    /**
     * New pages are clean: a manifest records a page that was never written as zeros. One that the region has had before
     * is not, since the last manifest may still have what it held then.
     */
    synchronized void resize(long length) {
        int before = states.length;
        states = Arrays.copyOf(states, Pages.count(length));
        for (int page = before; page < Math.min(states.length, mostPages); page++) {
            states[page] = DIRTY;
        }
        mostPages = Math.max(mostPages, states.length);
    }

    private synchronized void makeDirty(int page) {
        if (states[page] == OWED) {
            int length = Pages.length(page, frozenLength);
            Block copy = Block.inMemory(length);
            Memory.copy(region.address() + Pages.offset(page), copy.address(), length);
            copies.put(page, copy);
        }
        VarHandle.releaseFence();
        states[page] = DIRTY;
    }
}
