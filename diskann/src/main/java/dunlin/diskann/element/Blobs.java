package dunlin.diskann.element;

import dunlin.diskann.memory.Growth;
import dunlin.diskann.memory.Memory;
import dunlin.diskann.memory.Region;

/**
 * Allocates byte strings in a region, by size class. The region starts with the number of bytes handed out and the
 * head of each class's free list. A blob is its length as an int, then its bytes; a free one is the next free offset.
 */
final class Blobs {
    /** Sizes go up in eights to this, and then in four steps to each doubling. */
    private static final int SMALL = 128;

    private static final int CLASSES = 120;
    private static final int HEADER = (1 + CLASSES) * Long.BYTES;

    private final Region region;

    /** Readers of earlier moments read this too. It stays as it is once the blobs have been {@linkplain #successor repacked}. */
    private volatile long address;

    Blobs(Region region) {
        this.region = region;
        address = region.address();
    }

    /** The room that a blob of this length takes. */
    static long room(int length) {
        long bytes = (long) length + Integer.BYTES;
        long step = bytes <= SMALL ? Long.BYTES : Long.highestOneBit(bytes - 1) / 4;
        return (bytes + step - 1) & -step;
    }

    void reserve(long room, Growth growth) {
        growth.ensure(region, HEADER + (region.length() == 0 ? 0 : get(0)) + room);
        address = region.address();
    }

    /** Starts the region again, with this much room. The blobs here can still be read, until their memory is retired. */
    Blobs successor(long room, Growth growth) {
        growth.replace(region, HEADER + room);
        return new Blobs(region);
    }

    /** Gives the offset of a copy of another heap's blob. */
    long copyOf(Blobs other, long offset) {
        int length = other.lengthOf(offset);
        long copy = allocate(length);
        Memory.copy(other.address + offset, address + copy, (long) Integer.BYTES + length);
        return copy;
    }

    int lengthOf(long offset) {
        return Memory.getInt(address + offset);
    }

    long length() {
        return region.length();
    }

    /** The offset of a new blob, whose length is set and whose bytes the caller may write. */
    long allocate(int length) {
        long room = room(length);
        long offset = get(freeList(room));
        if (offset != 0) {
            put(freeList(room), get(offset));
        } else {
            offset = HEADER + get(0);
            put(0, get(0) + room);
        }
        region.willWrite(offset, room);
        Memory.putInt(region.address() + offset, length);
        return offset;
    }

    void free(long offset) {
        long list = freeList(room(lengthOf(offset)));
        put(offset, get(list));
        put(list, offset);
    }

    long address() {
        return address;
    }

    long get(long offset) {
        return Memory.getLong(region.address() + offset);
    }

    void put(long offset, long value) {
        region.willWrite(offset, Long.BYTES);
        Memory.putLong(region.address() + offset, value);
    }

    private static long freeList(long room) {
        if (room <= SMALL) {
            return room;
        }
        long floor = Long.highestOneBit(room - 1);
        long doublings = Long.numberOfTrailingZeros(floor / SMALL);
        return SMALL + (4 * doublings + (room - floor) / (floor / 4)) * Long.BYTES;
    }
}
