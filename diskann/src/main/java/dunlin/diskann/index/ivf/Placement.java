package dunlin.diskann.index.ivf;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Finds the closest list for each of some waiting elements, and codes them for it. */
final class Placement implements Task {
    final int[] ordinals;
    final List<Entry> entries = new ArrayList<>();

    /** Whether it may have an ordinal that is being swept out. */
    boolean unswept;

    Placement(int[] ordinals) {
        this.ordinals = ordinals;
    }

    @Override
    public void compute(Workbench bench) {
        bench.with(directory -> {
            List<float[]> points =
                    Arrays.stream(ordinals).mapToObj(directory::point).toList();
            int[] closest = bench.points().closest(points, directory.centroids);
            for (int i = 0; i < ordinals.length; i++) {
                Encoder encoder = new Encoder(directory.lists.get(closest[i]).cell(), directory.centroid(closest[i]));
                entries.add(encoder.encode(ordinals[i], points.get(i)));
            }
        });
    }
}
