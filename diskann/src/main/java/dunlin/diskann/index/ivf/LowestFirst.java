package dunlin.diskann.index.ivf;

import java.util.Arrays;

/** Hands out numbers in the order of their keys, which it rounds down to six digits. For one thread, and reused. */
final class LowestFirst {
    private static final long KEY = -1L << Integer.SIZE;

    private long[] heap = new long[64];
    private int size;

    /** Starts again with the numbers below a count. */
    void reset(double[] keys, int count) {
        if (heap.length < count) {
            heap = new long[2 * count];
        }
        size = count;
        for (int i = 0; i < count; i++) {
            heap[i] = pack(keys[i], i);
        }
        for (int i = size / 2 - 1; i >= 0; i--) {
            sink(i, heap[i]);
        }
    }

    void clear() {
        size = 0;
    }

    void add(double key, int number) {
        if (size == heap.length) {
            heap = Arrays.copyOf(heap, 2 * size);
        }
        long packed = pack(key, number);
        int i = size++;
        for (; i > 0 && heap[(i - 1) / 2] > packed; i = (i - 1) / 2) {
            heap[i] = heap[(i - 1) / 2];
        }
        heap[i] = packed;
    }

    boolean hasNext() {
        return size > 0;
    }

    boolean hasNextUpTo(double key) {
        return size > 0 && heap[0] <= (pack(key, 0) | ~KEY);
    }

    int next() {
        int number = (int) heap[0];
        sink(0, heap[--size]);
        return number;
    }

    private static long pack(double key, int number) {
        // Adding 0 makes one of the two zeros.
        long bits = Double.doubleToRawLongBits(key + 0.0);
        return ((bits ^ (bits >> 63 >>> 1)) & KEY) | number;
    }

    private void sink(int from, long key) {
        int i = from;
        for (int child = 2 * i + 1; child < size; child = 2 * i + 1) {
            // With no branch, which would be mispredicted half the time.
            child += (int) (((heap[Math.min(child + 1, size - 1)] >> 1) - (heap[child] >> 1)) >>> 63);
            if (key <= heap[child]) {
                break;
            }
            heap[i] = heap[child];
            i = child;
        }
        heap[i] = key;
    }
}
