package dunlin.diskann.index.ivf;

/** Hands out the places of lists, those with the lowest keys first. For one thread, and reused. */
final class ListOrder {
    private long[] heap = new long[0];
    private int size;

    void reset(double[] keys, int count) {
        if (heap.length < count) {
            heap = new long[2 * count];
        }
        size = count;
        for (int i = 0; i < count; i++) {
            long bits = Double.doubleToRawLongBits(keys[i]);
            // No set has 2^24 lists, and the rest of the key is precise enough.
            heap[i] = ((bits ^ (bits >> 63 >>> 1)) & -(1L << 24)) | i;
        }
        for (int i = size / 2 - 1; i >= 0; i--) {
            sink(i, heap[i]);
        }
    }

    boolean hasNext() {
        return size > 0;
    }

    int next() {
        int place = (int) heap[0] & ((1 << 24) - 1);
        sink(0, heap[--size]);
        return place;
    }

    private void sink(int from, long key) {
        int i = from;
        for (int child = 2 * i + 1; child < size; child = 2 * i + 1) {
            if (child + 1 < size && heap[child + 1] < heap[child]) {
                child++;
            }
            if (key <= heap[child]) {
                break;
            }
            heap[i] = heap[child];
            i = child;
        }
        heap[i] = key;
    }
}
