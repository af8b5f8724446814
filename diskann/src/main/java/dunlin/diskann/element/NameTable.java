package dunlin.diskann.element;

import dunlin.diskann.Bytes;
import dunlin.diskann.memory.Growth;
import dunlin.diskann.memory.Memory;
import dunlin.diskann.memory.Region;
import java.util.function.IntUnaryOperator;

/**
 * Finds ordinals by the hash of their name, with linear probing. A name may have several ordinals, of which a reader takes
 * the one that is live for it. Entries never move, so readers need no lock.
 */
final class NameTable {
    static final int EMPTY = 0;
    private static final int REMOVED = -1;

    private final Region region;
    private final IntUnaryOperator hashOfOrdinal;
    private long occupied;

    NameTable(Region region, IntUnaryOperator hashOfOrdinal) {
        this.region = region;
        this.hashOfOrdinal = hashOfOrdinal;
        for (long i = 0; i <= mask(); i++) {
            occupied += entry(region.address(), i) == EMPTY ? 0 : 1;
        }
    }

    /** The seed is a secret of the set, so that nobody can choose names that collide. */
    static int hash(Bytes name, long seed) {
        long hash = seed ^ name.length();
        for (byte b : name.array()) {
            hash = (hash ^ b) * 0x9E3779B97F4A7C15L;
            hash ^= hash >>> 29;
        }
        return (int) ((hash * 0xBF58476D1CE4E5B9L) >>> 32);
    }

    static int entry(long address, long index) {
        return Memory.getInt(address + index * Integer.BYTES);
    }

    long address() {
        return region.address();
    }

    long mask() {
        return region.length() / Integer.BYTES - 1;
    }

    /** Makes room for more entries, beside the ordinals that are {@code inUse}. */
    void reserve(int more, int inUse, Growth growth) {
        if ((occupied + more) * 4 >= (mask() + 1) * 3) {
            rebuild((long) inUse + more, growth);
        }
    }

    /** Makes it the right size for this many entries. */
    void rebuild(long entries, Growth growth) {
        long oldAddress = address();
        long oldMask = mask();
        growth.replace(region, Long.highestOneBit((entries + 4) * 3) * Integer.BYTES);
        occupied = 0;
        for (long i = 0; i <= oldMask; i++) {
            if (entry(oldAddress, i) > 0) {
                add(entry(oldAddress, i));
            }
        }
    }

    void add(int ordinal) {
        long index = hashOfOrdinal.applyAsInt(ordinal) & mask();
        while (entry(address(), index) > 0) {
            index = (index + 1) & mask();
        }
        occupied += entry(address(), index) == EMPTY ? 1 : 0;
        put(index, ordinal);
    }

    void remove(int ordinal) {
        long index = hashOfOrdinal.applyAsInt(ordinal) & mask();
        while (entry(address(), index) != ordinal) {
            index = (index + 1) & mask();
        }
        put(index, REMOVED);
    }

    private void put(long index, int value) {
        region.willWrite(index * Integer.BYTES, Integer.BYTES);
        Memory.putInt(address() + index * Integer.BYTES, value);
    }
}
