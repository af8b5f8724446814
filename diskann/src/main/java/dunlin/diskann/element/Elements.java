package dunlin.diskann.element;

import dunlin.diskann.Bytes;
import dunlin.diskann.Detail;
import dunlin.diskann.Element;
import dunlin.diskann.Revision;
import dunlin.diskann.Vector;
import dunlin.diskann.filter.column.AttributeSource;
import dunlin.diskann.memory.Bits;
import dunlin.diskann.memory.Memory;
import dunlin.diskann.memory.Meter;
import java.lang.invoke.VarHandle;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The elements of a set at one moment. Any thread may read, while it keeps the memory from being released. */
public final class Elements implements AttributeSource {
    /** Ordinal 0 is never an element. */
    public static final int NONE = 0;

    // The headers and fields of the objects that hold an element's parts.
    private static final int ELEMENT_BYTES = 144;
    private static final int REVISION_BYTES = 64;
    private static final int VECTOR_BYTES = 40;

    private final ElementStore store;
    private final long stamp;
    private final long[] live;
    private final int ordinals;
    private final int size;
    private final int withAttributes;
    private final FullVectors vectors;
    private final long ordinalsAddress;
    private final long namesAddress;
    private final Blobs revisions;
    private final long revisionsAddress;
    private final long tableAddress;
    private final long tableMask;
    private final Deadlines deadlines;

    /** The times between which no further element expires. */
    private final long validFrom;

    private final long validUntil;

    /** The same moment with its expired elements, if this one leaves them out. */
    private final @Nullable Elements stored;

    private volatile @Nullable Elements lastUnexpired;

    Elements(ElementStore store) {
        this.store = store;
        stamp = store.stamp;
        live = store.live;
        ordinals = store.ordinals;
        size = store.size;
        withAttributes = store.withAttributes;
        vectors = store.vectors();
        ordinalsAddress = store.records.address();
        revisions = store.revisions;
        namesAddress = store.names.address();
        revisionsAddress = store.revisions.address();
        tableAddress = store.table.address();
        tableMask = store.table.mask();
        deadlines = store.deadlines;
        validFrom = Long.MIN_VALUE;
        validUntil = deadlines.soonest();
        stored = null;
    }

    private Elements(Elements all, long now) {
        store = all.store;
        stamp = all.stamp;
        ordinals = all.ordinals;
        vectors = all.vectors;
        ordinalsAddress = all.ordinalsAddress;
        namesAddress = all.namesAddress;
        revisions = all.revisions;
        revisionsAddress = all.revisionsAddress;
        tableAddress = all.tableAddress;
        tableMask = all.tableMask;
        deadlines = all.deadlines;
        stored = all;
        long[] unexpired = all.live.clone();
        int[] attributed = {all.withAttributes};
        validFrom = now;
        validUntil = deadlines.visitExpired(now, (ordinal, hasAttributes) -> {
            Bits.remove(unexpired, ordinal);
            attributed[0] -= hasAttributes ? 1 : 0;
        });
        live = unexpired;
        size = Bits.count(unexpired);
        withAttributes = attributed[0];
    }

    /** Without the elements that have expired by then. */
    public Elements at(long now) {
        if (now < validUntil) {
            return this;
        }
        Elements unexpired = lastUnexpired;
        if (unexpired == null || now < unexpired.validFrom || now >= unexpired.validUntil) {
            unexpired = new Elements(stored(), now);
            lastUnexpired = unexpired;
        }
        return unexpired;
    }

    /** With the expired elements too. Only these may feed a cache that goes by the stamp. */
    public Elements stored() {
        return stored == null ? this : stored;
    }

    /** When the next element expires, which may be never. */
    public long nextExpiry() {
        return validUntil;
    }

    public long deadlineBytes() {
        return deadlines.memoryBytes();
    }

    public int size() {
        return size;
    }

    public int withAttributes() {
        return withAttributes;
    }

    @Override
    public long[] live() {
        return live;
    }

    @Override
    public long[] named(Set<Bytes> names) {
        long[] found = new long[live.length];
        for (Bytes name : names) {
            int ordinal = find(name);
            if (ordinal != NONE) {
                Bits.add(found, ordinal);
            }
        }
        return found;
    }

    public FullVectors vectors() {
        return vectors;
    }

    /** The ordinal of an element, or {@link #NONE}. */
    public int find(Bytes name) {
        if (tableMask < 0) {
            return NONE;
        }
        int hash = NameTable.hash(name, store.seed);
        for (long index = hash & tableMask; ; index = (index + 1) & tableMask) {
            int ordinal = NameTable.entry(tableAddress, index);
            if (ordinal == NameTable.EMPTY) {
                return NONE;
            }
            if (ordinal > 0
                    && Bits.has(live, ordinal)
                    && Memory.getInt(ordinalsAddress + Layout.field(ordinal, Layout.HASH)) == hash
                    && name(ordinal).equals(name)) {
                return ordinal;
            }
        }
    }

    public Bytes name(int ordinal) {
        long blob = nameBlob(ordinal);
        return Bytes.wrap(Memory.getBytes(blob + Integer.BYTES, Memory.getInt(blob)));
    }

    /** Starts reading the names of the first {@code count} ordinals. See {@link Memory#touch}. */
    public int touchNames(int[] ordinals, int count) {
        int sum = 0;
        for (int i = 0; i < count; i++) {
            sum += Memory.getByte(nameBlob(ordinals[i]));
        }
        return sum;
    }

    public int compareNames(int a, int b) {
        long first = nameBlob(a);
        long second = nameBlob(b);
        int common = Math.min(Memory.getInt(first), Memory.getInt(second));
        for (int i = Integer.BYTES; i < Integer.BYTES + common; i++) {
            int order = Byte.compareUnsigned(Memory.getByte(first + i), Memory.getByte(second + i));
            if (order != 0) {
                return order;
            }
        }
        return Integer.compare(Memory.getInt(first), Memory.getInt(second));
    }

    public Element element(int ordinal, Detail detail) {
        return new Element(
                name(ordinal),
                detail.revision() ? revision(ordinal) : null,
                detail.vector() ? Vector.of(vectors.get(ordinal)) : null);
    }

    /** The heap that an {@link #element} takes, together with its hit and its places in lists. */
    private long heapBytes(int ordinal, Detail detail) {
        long bytes = (long) ELEMENT_BYTES + Memory.getInt(nameBlob(ordinal));
        bytes += detail.revision() ? REVISION_BYTES + Memory.getInt(revisionBlob(ordinal)) : 0;
        return bytes + (detail.vector() ? VECTOR_BYTES + (long) Float.BYTES * vectors.dimensions() : 0);
    }

    /** Tells the read's meter that the first {@code count} of these elements are about to be copied. */
    public void meterCopies(int[] copied, int count, Detail detail) {
        long bytes = 0;
        for (int i = 0; i < count; i++) {
            bytes += heapBytes(copied[i], detail);
        }
        Meter.current().keep(bytes);
    }

    /** Copies elements out, once the read's meter has allowed for them all. */
    public List<Element> elements(int[] copied, Detail detail) {
        meterCopies(copied, copied.length, detail);
        return Arrays.stream(copied)
                .mapToObj(ordinal -> element(ordinal, detail))
                .toList();
    }

    public Revision revision(int ordinal) {
        long blob = revisionBlob(ordinal);
        return new Revision(
                Memory.getLong(blob + Layout.VERSION) & ~Layout.WITH_EXPIRY,
                Memory.getLong(blob + Layout.CREATED_AT),
                Memory.getLong(blob + Layout.UPDATED_AT),
                attributesOf(blob),
                expires(blob) ? Memory.getLong(blob + Layout.ATTRIBUTES) : Revision.NEVER);
    }

    @Override
    public Bytes attributes(int ordinal) {
        return Bits.has(live, ordinal) ? attributesOf(revisionBlob(ordinal)) : Bytes.EMPTY;
    }

    public boolean hasAttributes(int ordinal) {
        long blob = revisionBlob(ordinal);
        return Memory.getInt(blob) > Layout.REVISION_LENGTH + (expires(blob) ? Long.BYTES : 0);
    }

    @Override
    public long stamp() {
        return stamp;
    }

    @Override
    public int ordinals() {
        return ordinals;
    }

    @Override
    public long blockChanged(int block) {
        long[] blocks = store.blocksChanged;
        return block < blocks.length ? blocks[block] : 0;
    }

    /** Reads the store's newest memory, since a copy that it has moved away from misses later changes. */
    @Override
    public long ordinalChanged(int ordinal) {
        ElementStore.Records newest = store.records;
        return ordinal < Math.min(store.ordinals, newest.count())
                ? Memory.getLong(newest.address() + Layout.field(ordinal, Layout.CHANGED))
                : 0;
    }

    private long nameBlob(int ordinal) {
        return namesAddress + Memory.getLong(ordinalsAddress + Layout.field(ordinal, Layout.NAME));
    }

    private long revisionBlob(int ordinal) {
        long offset = Memory.getLong(ordinalsAddress + Layout.field(ordinal, Layout.REVISION));
        VarHandle.acquireFence();
        // A later revision may lie beyond the memory that this moment knows, so read the newest.
        long base = revisions.address();
        while (Memory.getLong(base + offset + Layout.STAMP) > stamp) {
            offset = Memory.getLong(base + offset + Layout.PREVIOUS);
        }
        return revisionsAddress + offset;
    }

    private static boolean expires(long blob) {
        return (Memory.getLong(blob + Layout.VERSION) & Layout.WITH_EXPIRY) != 0;
    }

    private static Bytes attributesOf(long blob) {
        int skipped = expires(blob) ? Long.BYTES : 0;
        int length = Memory.getInt(blob) - Layout.REVISION_LENGTH - skipped;
        return length == 0 ? Bytes.EMPTY : Bytes.wrap(Memory.getBytes(blob + Layout.ATTRIBUTES + skipped, length));
    }
}
