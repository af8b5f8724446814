package dunlin.bench.data;

import java.util.List;

/** Vectors that are held in memory. */
public record Table(List<float[]> rows) implements Vectors {
    @Override
    public int size() {
        return rows.size();
    }

    @Override
    public int dimensions() {
        return rows.getFirst().length;
    }

    @Override
    public float[] row(int index) {
        return rows.get(index);
    }

    public Vectors atMost(int size) {
        return slice(0, Math.min(size, size()));
    }
}
