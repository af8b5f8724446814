package dunlin.diskann.element;

import dunlin.diskann.Bytes;
import dunlin.diskann.Detail;
import dunlin.diskann.Element;
import dunlin.diskann.Revision;
import dunlin.diskann.Vector;
import dunlin.diskann.filter.AttributeSource;
import dunlin.diskann.memory.Bits;
import dunlin.diskann.memory.Memory;
import java.lang.invoke.VarHandle;

/** The elements of a set at one moment. Any thread may read, while it keeps the memory from being released. */
public final class Elements implements AttributeSource {
    /** Slot 0 is never an element. */
    public static final int NONE = 0;

    private final ElementStore store;
    private final long stamp;
    private final long[] live;
    private final int slots;
    private final int size;
    private final int withAttributes;
    private final FullVectors vectors;
    private final long slotsAddress;
    private final long namesAddress;
    private final long revisionsAddress;
    private final long tableAddress;
    private final long tableMask;

    Elements(ElementStore store) {
        this.store = store;
        stamp = store.stamp;
        live = store.live;
        slots = store.slots;
        size = store.size;
        withAttributes = store.withAttributes;
        vectors = store.vectors();
        slotsAddress = store.slotsAddress;
        namesAddress = store.names.address();
        revisionsAddress = store.revisions.address();
        tableAddress = store.table.address();
        tableMask = store.table.mask();
    }

    public int size() {
        return size;
    }

    public int withAttributes() {
        return withAttributes;
    }

    /** The slots that hold an element. The caller must not change the array. */
    public long[] live() {
        return live;
    }

    public FullVectors vectors() {
        return vectors;
    }

    /** The slot of an element, or {@link #NONE}. */
    public int find(Bytes name) {
        if (tableMask < 0) {
            return NONE;
        }
        int hash = NameTable.hash(name, store.seed);
        for (long index = hash & tableMask; ; index = (index + 1) & tableMask) {
            int slot = NameTable.entry(tableAddress, index);
            if (slot == NameTable.EMPTY) {
                return NONE;
            }
            if (slot > 0
                    && Bits.has(live, slot)
                    && Memory.getInt(slotsAddress + Layout.field(slot, Layout.HASH)) == hash
                    && name(slot).equals(name)) {
                return slot;
            }
        }
    }

    public Bytes name(int slot) {
        long blob = nameBlob(slot);
        return Bytes.wrap(Memory.getBytes(blob + Integer.BYTES, Memory.getInt(blob)));
    }

    /** Starts reading the names of the first {@code count} slots. See {@link Memory#touch}. */
    public int touchNames(int[] slots, int count) {
        int sum = 0;
        for (int i = 0; i < count; i++) {
            sum += Memory.getByte(nameBlob(slots[i]));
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

    public Element element(int slot, Detail detail) {
        return new Element(
                name(slot),
                detail.revision() ? revision(slot) : null,
                detail.vector() ? Vector.of(vectors.get(slot)) : null);
    }

    public Revision revision(int slot) {
        long blob = revisionBlob(slot);
        return new Revision(
                Memory.getLong(blob + Layout.VERSION),
                Memory.getLong(blob + Layout.CREATED_AT),
                Memory.getLong(blob + Layout.UPDATED_AT),
                attributesOf(blob));
    }

    @Override
    public Bytes attributes(int slot) {
        return Bits.has(live, slot) ? attributesOf(revisionBlob(slot)) : Bytes.EMPTY;
    }

    @Override
    public long stamp() {
        return stamp;
    }

    @Override
    public int slots() {
        return slots;
    }

    @Override
    public long blockChanged(int block) {
        long[] blocks = store.blocksChanged;
        return block < blocks.length ? blocks[block] : 0;
    }

    /** Reads the store's newest memory, since a copy that it has moved away from misses later changes. */
    @Override
    public long slotChanged(int slot) {
        return slot < store.slots ? Memory.getLong(store.slotsAddress + Layout.field(slot, Layout.CHANGED)) : 0;
    }

    private long nameBlob(int slot) {
        return namesAddress + Memory.getLong(slotsAddress + Layout.field(slot, Layout.NAME));
    }

    private long revisionBlob(int slot) {
        long offset = Memory.getLong(slotsAddress + Layout.field(slot, Layout.REVISION));
        VarHandle.acquireFence();
        // A later revision may lie beyond the memory that this moment knows, so read the newest.
        long base = store.revisionsAddress;
        while (Memory.getLong(base + offset + Layout.STAMP) > stamp) {
            offset = Memory.getLong(base + offset + Layout.PREVIOUS);
        }
        return revisionsAddress + offset;
    }

    private static Bytes attributesOf(long blob) {
        int length = Memory.getInt(blob) - Layout.REVISION_LENGTH;
        return length == 0 ? Bytes.EMPTY : Bytes.wrap(Memory.getBytes(blob + Layout.ATTRIBUTES, length));
    }
}
