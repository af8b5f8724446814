package dunlin.diskann.index.ivf;

import dunlin.diskann.element.Epochs;
import dunlin.diskann.memory.Growth;
import dunlin.diskann.memory.Memory;
import dunlin.diskann.memory.Region;
import java.util.BitSet;
import java.util.stream.IntStream;

/** Records of one size in a region. Each starts with an int that is 0 while it is free. It belongs to the writer. */
final class Pool {
    private final Region region;
    private final int stride;
    private final Epochs epochs;

    /** Those in use, and those that a reader may still be in. */
    private final BitSet taken = new BitSet();

    private int retired;

    Pool(Region region, int stride, Epochs epochs) {
        this.region = region;
        this.stride = stride;
        this.epochs = epochs;
        for (int number = 0; number < region.length() / stride; number++) {
            taken.set(number, tag(number) != 0);
        }
    }

    /** Those that were in use when the region was stored, if none has been freed since. */
    IntStream stored() {
        return taken.stream();
    }

    long base() {
        return region.address();
    }

    long address(int number) {
        return region.address() + (long) number * stride;
    }

    int tag(int number) {
        return Memory.getInt(address(number));
    }

    /** Makes room for so many to be in use at once. */
    void ensure(long count, Growth growth) {
        growth.ensure(region, (count + retired) * stride);
    }

    void shrink(long count, Growth growth) {
        growth.shrink(region, Math.max(count + retired, taken.length()) * stride);
    }

    /** Gives the lowest free one, all zeros but for its tag. */
    int take(int tag) {
        int number = taken.nextClearBit(0);
        if ((number + 1L) * stride > region.length()) {
            throw new IllegalStateException("no room was reserved for a record");
        }
        taken.set(number);
        Memory.clear(forWriting(number), stride);
        Memory.putInt(address(number), tag);
        return number;
    }

    long forWriting(int number) {
        region.willWrite((long) number * stride, stride);
        return address(number);
    }

    /** It is free at once in a checkpoint, and used again when its last reader has left. */
    void free(int number) {
        Memory.putInt(forWriting(number), 0);
        retired++;
        epochs.retire(() -> {
            taken.clear(number);
            retired--;
        });
    }
}
