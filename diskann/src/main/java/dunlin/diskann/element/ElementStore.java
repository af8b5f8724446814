package dunlin.diskann.element;

import dunlin.diskann.Bytes;
import dunlin.diskann.Change;
import dunlin.diskann.IndexSettings;
import dunlin.diskann.Revision;
import dunlin.diskann.filter.column.AttributeSource;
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
import java.util.stream.IntStream;

/** The writer's side of the elements. Not thread-safe. Every change must have been reserved for. */
public final class ElementStore {
    /** A beam keeps two flags beside an ordinal in 32 bits. */
    public static final int MAX_ORDINALS = 1 << 30;

    // What an Elements copies.
    final long seed;
    final NameTable table;
    Blobs names;
    Blobs revisions;
    long stamp;
    long[] live;
    int size;
    int withAttributes;
    Deadlines deadlines = new Deadlines();

    // What an Elements also reads later, from other threads.
    volatile int ordinals;
    volatile Records records;
    volatile long[] blocksChanged;

    private final IndexSettings settings;
    private final Region ordinalRegion;
    private final Region vectorRegion;
    private final BitSet free = new BitSet();
    private final BitSet dead = new BitSet();
    private FullVectors vectors;
    private int freeCount;
    private int deadCount;

    /** Where the records of the ordinals are, and how many there is room for. */
    record Records(long address, long count) {}

    /** Opens the first {@code ordinals} ordinals as they were at a stamp; a new store has 1, which is no element. */
    public ElementStore(IndexSettings settings, Storage storage, long seed, int ordinals, long stamp) {
        this.settings = settings;
        this.seed = seed;
        this.ordinals = ordinals;
        this.stamp = stamp;
        ordinalRegion = storage.region(Namespace.SLOTS);
        vectorRegion = storage.region(Namespace.VECTORS);
        names = new Blobs(storage.region(Namespace.NAMES));
        revisions = new Blobs(storage.region(Namespace.ATTRIBUTES));
        followMoves();
        table = new NameTable(storage.region(Namespace.NAME_TABLE), ordinal -> getInt(ordinal, Layout.HASH));
        live = new long[Bits.wordsFor(ordinals)];
        long[] blocks = new long[ordinals / AttributeSource.BLOCK + 1];
        Arrays.fill(blocks, stamp);
        blocksChanged = blocks;
        for (int ordinal = 1; ordinal < ordinals; ordinal++) {
            survey(ordinal);
        }
    }

    private void survey(int ordinal) {
        int state = getInt(ordinal, Layout.STATE);
        if ((state & Layout.LIVE) != 0) {
            Bits.add(live, ordinal);
            size++;
            withAttributes += (state & Layout.HAS_ATTRIBUTES) == 0 ? 0 : 1;
            if ((state & Layout.EXPIRES) != 0) {
                long expiresAt = revisions.get(getLong(ordinal, Layout.REVISION) + Layout.ATTRIBUTES);
                deadlines.set(ordinal, expiresAt, (state & Layout.HAS_ATTRIBUTES) != 0);
            }
        } else if (state == 0) {
            free.set(ordinal);
            freeCount++;
        } else {
            dead.set(ordinal);
            deadCount++;
        }
        if ((state & Layout.HAS_HISTORY) != 0) {
            forgetHistory(ordinal, stamp);
        }
    }

    /** The elements as they are now. It must not be read across a later change, unless {@link #begin} came between. */
    public Elements view() {
        return new Elements(this);
    }

    public FullVectors vectors() {
        return vectors;
    }

    /** The number of ordinals there will be at most, once these changes are made. */
    public int ordinalsAfter(List<Change> changes) {
        long puts = changes.stream().filter(Change.Put.class::isInstance).count();
        long needed = ordinals + Math.max(0, puts - freeCount);
        if (needed >= MAX_ORDINALS) {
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
        long needed = ordinalsAfter(changes);
        try {
            growth.ensure(ordinalRegion, needed * Layout.ORDINAL_BYTES);
            growth.ensure(vectorRegion, needed * vectors.stride());
            names.reserve(nameRoom, growth);
            revisions.reserve(revisionRoom, growth);
            table.reserve(puts, ordinals - freeCount, growth);
        } finally {
            followMoves();
        }
    }

    /** Starts a new moment, and leaves the views of earlier ones as they are. */
    public void begin(int ordinalsAfter) {
        stamp++;
        deadlines = new Deadlines(deadlines);
        live = Arrays.copyOf(live, Math.max(live.length, Bits.wordsFor(ordinalsAfter)));
        if (ordinalsAfter / AttributeSource.BLOCK >= blocksChanged.length) {
            blocksChanged = Arrays.copyOf(blocksChanged, ordinalsAfter / AttributeSource.BLOCK + 1);
        }
    }

    /** Stores an element whose name has no live ordinal, and returns its ordinal. */
    public int add(Bytes name, float[] vector, Revision revision) {
        int ordinal = free.nextSetBit(0);
        if (ordinal > 0) {
            free.clear(ordinal);
            freeCount--;
        } else {
            ordinal = ordinals;
            ordinals = ordinal + 1;
        }
        vectors.put(ordinal, vector);
        long blob = names.allocate(name.length());
        Memory.putBytes(names.address() + blob + Integer.BYTES, name.array(), name.length());
        long at = change(ordinal, Layout.LIVE);
        Memory.putLong(at + Layout.NAME, blob);
        Memory.putLong(at + Layout.REVISION, 0);
        Memory.putInt(at + Layout.HASH, NameTable.hash(name, seed));
        revise(ordinal, revision);
        table.add(ordinal);
        Bits.add(live, ordinal);
        size++;
        return ordinal;
    }

    /** Gives a live ordinal a new revision. The old one stays until {@link #forgetHistory}. */
    public void revise(int ordinal, Revision revision) {
        long previous = getLong(ordinal, Layout.REVISION);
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
        deadlines.set(ordinal, revision.expiresAt(), !attributes.isEmpty());
        int state = Layout.LIVE
                | (attributes.isEmpty() ? 0 : Layout.HAS_ATTRIBUTES)
                | (expires ? Layout.EXPIRES : 0)
                | (previous == 0 ? 0 : Layout.HAS_HISTORY);
        long at = change(ordinal, state);
        VarHandle.releaseFence();
        Memory.putLong(at + Layout.REVISION, offset);
    }

    /** Makes a live ordinal dead. It keeps its contents until {@link #release}. */
    public void remove(int ordinal) {
        change(ordinal, Layout.DEAD);
        Bits.remove(live, ordinal);
        deadlines.set(ordinal, Revision.NEVER, false);
        size--;
        dead.set(ordinal);
        deadCount++;
    }

    /** Frees the revisions of an ordinal that no moment from {@code oldest} on can see. */
    public void forgetHistory(int ordinal, long oldest) {
        int state = getInt(ordinal, Layout.STATE);
        if ((state & Layout.HAS_HISTORY) == 0) {
            return;
        }
        long newest = getLong(ordinal, Layout.REVISION);
        long kept = newest;
        while (kept != 0 && revisions.get(kept + Layout.STAMP) > oldest) {
            kept = revisions.get(kept + Layout.PREVIOUS);
        }
        if (kept != 0) {
            freeRevisions(revisions.get(kept + Layout.PREVIOUS));
            revisions.put(kept + Layout.PREVIOUS, 0);
        }
        if (kept == newest) {
            putState(ordinal, state & ~Layout.HAS_HISTORY);
        }
    }

    /** The dead ordinals that {@link #takeDead} has not handed out. */
    public int deadCount() {
        return deadCount;
    }

    /** Hands out the ordinals that have been dead since a stamp or longer, to be released later. */
    public long[] takeDead(long since) {
        long[] taken = new long[Bits.wordsFor(ordinals)];
        for (int ordinal = dead.nextSetBit(0); ordinal >= 0; ordinal = dead.nextSetBit(ordinal + 1)) {
            if (getLong(ordinal, Layout.CHANGED) <= since) {
                Bits.add(taken, ordinal);
                dead.clear(ordinal);
                deadCount--;
            }
        }
        return taken;
    }

    /** Frees a dead ordinal that no reader can hold. */
    public void release(int ordinal) {
        table.remove(ordinal);
        names.free(getLong(ordinal, Layout.NAME));
        freeRevisions(getLong(ordinal, Layout.REVISION));
        putState(ordinal, 0);
        free.set(ordinal);
        freeCount++;
    }

    /** Whether a free ordinal lies below this one. The next element takes the lowest. */
    public boolean hasFreeBelow(int ordinal) {
        return free.previousSetBit(ordinal - 1) >= 0;
    }

    /** The bytes of the vectors and the attributes, which are what a set keeps in files. */
    long pageableBytes() {
        return vectorRegion.length() + revisions.length();
    }

    /** Gives back the room of the ordinals that were {@linkplain #trim trimmed}, and closes the gaps between names and revisions. */
    public void shrink(Growth growth) {
        try {
            growth.shrink(vectorRegion, (long) ordinals * vectors.stride());
            table.rebuild((long) ordinals - freeCount, growth);
            // Readers must keep the offsets that go with their heaps.
            growth.detach(ordinalRegion, (long) ordinals * Layout.ORDINAL_BYTES);
            names = repack(names, Layout.NAME, growth);
            revisions = repack(revisions, Layout.REVISION, growth);
            ordinalsInUse().forEach(ordinal -> {
                revisions.put(getLong(ordinal, Layout.REVISION) + Layout.PREVIOUS, 0);
                putState(ordinal, getInt(ordinal, Layout.STATE) & ~Layout.HAS_HISTORY);
            });
        } finally {
            followMoves();
        }
    }

    /** Gives up the free ordinals at the end. */
    public void trim() {
        int kept = free.previousClearBit(ordinals - 1) + 1;
        free.clear(kept, ordinals);
        freeCount -= ordinals - kept;
        ordinals = kept;
    }

    public boolean isFree(int ordinal) {
        return free.get(ordinal);
    }

    private Blobs repack(Blobs old, int field, Growth growth) {
        long room = ordinalsInUse()
                .mapToLong(ordinal -> Blobs.room(old.lengthOf(getLong(ordinal, field))))
                .sum();
        Blobs packed = old.successor(room, growth);
        ordinalsInUse()
                .forEach(ordinal -> Memory.putLong(
                        ordinalRegion.address() + Layout.field(ordinal, field),
                        packed.copyOf(old, getLong(ordinal, field))));
        return packed;
    }

    private IntStream ordinalsInUse() {
        return IntStream.range(1, ordinals).filter(ordinal -> !free.get(ordinal));
    }

    private void followMoves() {
        records = new Records(ordinalRegion.address(), ordinalRegion.length() / Layout.ORDINAL_BYTES);
        vectors = new FullVectors(settings, vectorRegion);
    }

    private void freeRevisions(long newest) {
        for (long offset = newest; offset != 0; ) {
            long previous = revisions.get(offset + Layout.PREVIOUS);
            revisions.free(offset);
            offset = previous;
        }
    }

    /** Records a change that readers can see, and returns the ordinal's address. */
    private long change(int ordinal, int state) {
        withAttributes += Integer.signum(state & Layout.HAS_ATTRIBUTES)
                - Integer.signum(getInt(ordinal, Layout.STATE) & Layout.HAS_ATTRIBUTES);
        putState(ordinal, state);
        long at = ordinalRegion.address() + Layout.field(ordinal, 0);
        Memory.putLong(at + Layout.CHANGED, stamp);
        blocksChanged[ordinal / AttributeSource.BLOCK] = stamp;
        return at;
    }

    private void putState(int ordinal, int state) {
        ordinalRegion.willWrite(Layout.field(ordinal, 0), Layout.ORDINAL_BYTES);
        Memory.putInt(ordinalRegion.address() + Layout.field(ordinal, Layout.STATE), state);
    }

    private int getInt(int ordinal, int field) {
        return Memory.getInt(ordinalRegion.address() + Layout.field(ordinal, field));
    }

    private long getLong(int ordinal, int field) {
        return Memory.getLong(ordinalRegion.address() + Layout.field(ordinal, field));
    }

    private static int blobLength(Revision revision) {
        return Layout.REVISION_LENGTH
                + (revision.expiresAt() == Revision.NEVER ? 0 : Long.BYTES)
                + revision.attributes().length();
    }
}
