package dunlin.bench.data;

/** Numbered vectors of length 1. Any thread may read them, and none may change a row. */
public interface Vectors {
    int size();

    int dimensions();

    float[] row(int index);

    /** Their size as float32. */
    default long rawBytes() {
        return (long) size() * dimensions() * Float.BYTES;
    }

    /** A view of {@code size} rows, which wraps around at the end. */
    default Vectors slice(int from, int size) {
        return new Slice(this, from, size);
    }

    record Slice(Vectors all, int from, int size) implements Vectors {
        @Override
        public int dimensions() {
            return all.dimensions();
        }

        @Override
        public float[] row(int index) {
            return all.row((int) (((long) from + index) % all.size()));
        }
    }
}
