package dunlin.diskann.element;

import dunlin.diskann.Bytes;
import dunlin.diskann.Change;
import dunlin.diskann.IndexSettings;
import dunlin.diskann.Revision;
import dunlin.diskann.filter.AttributeSource;
import dunlin.diskann.memory.Bits;
import dunlin.diskann.memory.Growth;
import dunlin.diskann.memory.Memory;
import dunlin.diskann.memory.Namespace;
import dunlin.diskann.memory.NoRoomException;
import dunlin.diskann.memory.Region;
import dunlin.diskann.memory.Storage;
import java.lang.invoke.VarHandle;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;

/** The writer's side of the elements. Not thread-safe. Every change must have been reserved for. */
public final class ElementStore {
    /** A beam keeps two flags beside a slot in 32 bits. */
    public static final int MAX_SLOTS = 1 << 30;

    // What an Elements copies.
    final long seed;
    final Blobs names;
    final Blobs revisions;
    final NameTable table;
    long stamp;
    long[] live;
    int size;
    int withAttributes;
    Deadlines deadlines = new Deadlines();

    // What an Elements also reads later, from other threads.
    volatile int slots;
    volatile long slotsAddress;
    volatile long revisionsAddress;
    volatile long[] blocksChanged;

    private final IndexSettings settings;
    private final Region slotRegion;
    private final Region vectorRegion;
    private final BitSet free = new BitSet();
    private final BitSet dead = new BitSet();
    private FullVectors vectors;
    private int freeCount;
    private int deadCount;

    /** Opens the first {@code slots} slots as they were at a stamp; a new store has 1, which is no element. */
    public ElementStore(IndexSettings settings, Storage storage, long seed, int slots, long stamp) {
        this.settings = settings;
        this.seed = seed;
        this.slots = slots;
        this.stamp = stamp;
        slotRegion = storage.region(Namespace.SLOTS);
        vectorRegion = storage.region(Namespace.VECTORS);
        names = new Blobs(storage.region(Namespace.NAMES));
        revisions = new Blobs(storage.region(Namespace.ATTRIBUTES));
        slotsAddress = slotRegion.address();
        revisionsAddress = revisions.address();
        vectors = new FullVectors(settings, vectorRegion);
        table = new NameTable(storage.region(Namespace.NAME_TABLE), slot -> getInt(slot, Layout.HASH));
        live = new long[Bits.wordsFor(slots)];
        long[] blocks = new long[slots / AttributeSource.BLOCK + 1];
        Arrays.fill(blocks, stamp);
        blocksChanged = blocks;
        for (int slot = 1; slot < slots; slot++) {
            survey(slot);
        }
    }

    private void survey(int slot) {
        int state = getInt(slot, Layout.STATE);
        if ((state & Layout.LIVE) != 0) {
            Bits.add(live, slot);
            size++;
            withAttributes += (state & Layout.HAS_ATTRIBUTES) == 0 ? 0 : 1;
            if ((state & Layout.EXPIRES) != 0) {
                long expiresAt = revisions.get(getLong(slot, Layout.REVISION) + Layout.ATTRIBUTES);
                deadlines.set(slot, expiresAt, (state & Layout.HAS_ATTRIBUTES) != 0);
            }
        } else if (state == 0) {
            free.set(slot);
            freeCount++;
        } else {
            dead.set(slot);
            deadCount++;
        }
        if ((state & Layout.HAS_HISTORY) != 0) {
            forgetHistory(slot, stamp);
        }
    }

    /** The elements as they are now. It must not be read across a later change, unless {@link #begin} came between. */
    public Elements view() {
        return new Elements(this);
    }

    public FullVectors vectors() {
        return vectors;
    }

    /** The number of slots there will be at most, once these changes are made. */
    public int slotsAfter(List<Change> changes) {
        long puts = changes.stream().filter(Change.Put.class::isInstance).count();
        long needed = slots + Math.max(0, puts - freeCount);
        if (needed >= MAX_SLOTS) {
            throw new NoRoomException(NoRoomException.Kind.MEMORY, "a set holds fewer than 2^30 elements");
        }
        return (int) needed;
    }

    public void reserve(List<Change> changes, Growth growth) {
        int puts = 0;
        long nameRoom = 0;
        long revisionRoom = 0;
        for (Change change : changes) {
            if (change instanceof Change.Put put) {
                puts++;
                nameRoom += Blobs.room(put.name().length());
                revisionRoom += Blobs.room(blobLength(put.revision()));
            } else if (change instanceof Change.Revise revise) {
                revisionRoom += Blobs.room(blobLength(revise.revision()));
            }
        }
        if (revisionRoom == 0) {
            return;
        }
        long needed = slotsAfter(changes);
        try {
            growth.ensure(slotRegion, needed * Layout.SLOT_BYTES);
            growth.ensure(vectorRegion, needed * vectors.stride());
            names.reserve(nameRoom, growth);
            revisions.reserve(revisionRoom, growth);
            table.reserve(puts, slots - freeCount, growth);
        } finally {
            slotsAddress = slotRegion.address();
            revisionsAddress = revisions.address();
            vectors = new FullVectors(settings, vectorRegion);
        }
    }

    /** Starts a new moment, and leaves the views of earlier ones as they are. */
    public void begin(int slotsAfter) {
        stamp++;
        deadlines = new Deadlines(deadlines);
        live = Arrays.copyOf(live, Math.max(live.length, Bits.wordsFor(slotsAfter)));
        if (slotsAfter / AttributeSource.BLOCK >= blocksChanged.length) {
            blocksChanged = Arrays.copyOf(blocksChanged, slotsAfter / AttributeSource.BLOCK + 1);
        }
    }

    /** Stores an element whose name has no live slot, and returns its slot. */
    public int add(Bytes name, float[] vector, Revision revision) {
        int slot = free.nextSetBit(0);
        if (slot > 0) {
            free.clear(slot);
            freeCount--;
        } else {
            slot = slots;
            slots = slot + 1;
        }
        vectors.put(slot, vector);
        long blob = names.allocate(name.length());
        Memory.putBytes(names.address() + blob + Integer.BYTES, name.array(), name.length());
        long at = change(slot, Layout.LIVE);
        Memory.putLong(at + Layout.NAME, blob);
        Memory.putLong(at + Layout.REVISION, 0);
        Memory.putInt(at + Layout.HASH, NameTable.hash(name, seed));
        revise(slot, revision);
        table.add(slot);
        Bits.add(live, slot);
        size++;
        return slot;
    }

    /** Gives a live slot a new revision. The old one stays until {@link #forgetHistory}. */
    public void revise(int slot, Revision revision) {
        long previous = getLong(slot, Layout.REVISION);
        long offset = revisions.allocate(blobLength(revision));
        long blob = revisions.address() + offset;
        Memory.putLong(blob + Layout.STAMP, stamp);
        Memory.putLong(blob + Layout.PREVIOUS, previous);
        boolean expires = revision.expiresAt() != Revision.NEVER;
        Memory.putLong(blob + Layout.VERSION, revision.version() | (expires ? Layout.WITH_EXPIRY : 0));
        Memory.putLong(blob + Layout.CREATED_AT, revision.createdAt());
        Memory.putLong(blob + Layout.UPDATED_AT, revision.updatedAt());
        Bytes attributes = revision.attributes();
        if (expires) {
            Memory.putLong(blob + Layout.ATTRIBUTES, revision.expiresAt());
        }
        Memory.putBytes(blob + Layout.ATTRIBUTES + (expires ? Long.BYTES : 0), attributes.array(), attributes.length());
        deadlines.set(slot, revision.expiresAt(), !attributes.isEmpty());
        int state = Layout.LIVE
                | (attributes.isEmpty() ? 0 : Layout.HAS_ATTRIBUTES)
                | (expires ? Layout.EXPIRES : 0)
                | (previous == 0 ? 0 : Layout.HAS_HISTORY);
        long at = change(slot, state);
        VarHandle.releaseFence();
        Memory.putLong(at + Layout.REVISION, offset);
    }

    /** Makes a live slot dead. It keeps its contents until {@link #release}. */
    public void remove(int slot) {
        change(slot, Layout.DEAD);
        Bits.remove(live, slot);
        deadlines.set(slot, Revision.NEVER, false);
        size--;
        dead.set(slot);
        deadCount++;
    }

    /** Frees the revisions of a slot that no moment from {@code oldest} on can see. */
    public void forgetHistory(int slot, long oldest) {
        int state = getInt(slot, Layout.STATE);
        if ((state & Layout.HAS_HISTORY) == 0) {
            return;
        }
        long newest = getLong(slot, Layout.REVISION);
        long kept = newest;
        while (kept != 0 && revisions.get(kept + Layout.STAMP) > oldest) {
            kept = revisions.get(kept + Layout.PREVIOUS);
        }
        if (kept != 0) {
            freeRevisions(revisions.get(kept + Layout.PREVIOUS));
            revisions.put(kept + Layout.PREVIOUS, 0);
        }
        if (kept == newest) {
            putState(slot, state & ~Layout.HAS_HISTORY);
        }
    }

    /** The dead slots that {@link #takeDead} has not handed out. */
    public int deadCount() {
        return deadCount;
    }

    /** Hands out the slots that have been dead since a stamp or longer, to be released later. */
    public long[] takeDead(long since) {
        long[] taken = new long[Bits.wordsFor(slots)];
        for (int slot = dead.nextSetBit(0); slot >= 0; slot = dead.nextSetBit(slot + 1)) {
            if (getLong(slot, Layout.CHANGED) <= since) {
                Bits.add(taken, slot);
                dead.clear(slot);
                deadCount--;
            }
        }
        return taken;
    }

    /** Frees a dead slot that no reader can hold. */
    public void release(int slot) {
        table.remove(slot);
        names.free(getLong(slot, Layout.NAME));
        freeRevisions(getLong(slot, Layout.REVISION));
        putState(slot, 0);
        free.set(slot);
        freeCount++;
    }

    /** Whether a free slot lies below this one. The next element takes the lowest. */
    public boolean hasFreeBelow(int slot) {
        return free.previousSetBit(slot - 1) >= 0;
    }

    /** Gives up the free slots at the end. Their records stay, since a reader of an earlier moment may look at them. */
    public void trim() {
        int kept = free.previousClearBit(slots - 1) + 1;
        free.clear(kept, slots);
        freeCount -= slots - kept;
        slots = kept;
    }

    public boolean isFree(int slot) {
        return free.get(slot);
    }

    private void freeRevisions(long newest) {
        for (long offset = newest; offset != 0; ) {
            long previous = revisions.get(offset + Layout.PREVIOUS);
            revisions.free(offset);
            offset = previous;
        }
    }

    /** Records a change that readers can see, and returns the slot's address. */
    private long change(int slot, int state) {
        withAttributes += Integer.signum(state & Layout.HAS_ATTRIBUTES)
                - Integer.signum(getInt(slot, Layout.STATE) & Layout.HAS_ATTRIBUTES);
        putState(slot, state);
        long at = slotRegion.address() + Layout.field(slot, 0);
        Memory.putLong(at + Layout.CHANGED, stamp);
        blocksChanged[slot / AttributeSource.BLOCK] = stamp;
        return at;
    }

    private void putState(int slot, int state) {
        slotRegion.willWrite(Layout.field(slot, 0), Layout.SLOT_BYTES);
        Memory.putInt(slotRegion.address() + Layout.field(slot, Layout.STATE), state);
    }

    private int getInt(int slot, int field) {
        return Memory.getInt(slotRegion.address() + Layout.field(slot, field));
    }

    private long getLong(int slot, int field) {
        return Memory.getLong(slotRegion.address() + Layout.field(slot, field));
    }

    private static int blobLength(Revision revision) {
        return Layout.REVISION_LENGTH
                + (revision.expiresAt() == Revision.NEVER ? 0 : Long.BYTES)
                + revision.attributes().length();
    }
}
