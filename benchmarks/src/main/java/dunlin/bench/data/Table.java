package dunlin.bench.data;

import dunlin.bench.measure.BenchFailure;
import dunlin.diskann.Vector;
import dunlin.diskann.code.Rotation;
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

    /** The same random projection of each row, at length 1 again. */
    public Table projected(int dimensions) {
        if (dimensions > dimensions()) {
            throw new BenchFailure("the vectors have only " + dimensions() + " dimensions, not " + dimensions);
        }
        List<float[]> projected = rows.stream()
                .map(row -> Rotation.project(Vector.of(row), dimensions, 7).array())
                .toList();
        projected.forEach(Geometry::normalize);
        return new Table(projected);
    }
}
