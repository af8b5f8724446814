package dunlin.diskann.index.ivf;

import dunlin.diskann.element.FullVectors;
import dunlin.diskann.memory.Memory;
import java.util.Arrays;
import java.util.List;

/**
 * Where every element is at one moment: in exactly one list, or waiting for one. So a search that reads one directory meets
 * each element once, however they are being moved. Any thread may read, while it keeps the memory from being released.
 */
final class Directory {
    private static final int SAMPLED_LISTS = 9;

    final Shape shape;
    final List<InvertedList> lists;
    final List<int[]> waiting;
    final FullVectors vectors;

    /** The address of each list's centroid. */
    final long[] centroids;

    /** Each list's {@link InvertedList#spread}. */
    final double[] spreads;

    private final long blocks;
    private final int stride;

    Directory(
            Shape shape,
            List<InvertedList> lists,
            long[] centroids,
            double[] spreads,
            long blocks,
            List<int[]> waiting,
            FullVectors vectors) {
        this.shape = shape;
        this.lists = lists;
        this.centroids = centroids;
        this.spreads = spreads;
        this.blocks = blocks;
        this.waiting = waiting;
        this.vectors = vectors;
        stride = new Blocks(shape.codeBytes()).stride();
    }

    Directory withWaiting(List<int[]> ordinals) {
        return new Directory(shape, lists, centroids, spreads, blocks, ordinals, vectors);
    }

    /** The median of a few. There must be a list. */
    double typicalSpread() {
        double[] sample = new double[SAMPLED_LISTS];
        Arrays.setAll(sample, i -> spreads[i * spreads.length / SAMPLED_LISTS]);
        Arrays.sort(sample);
        return sample[SAMPLED_LISTS / 2];
    }

    long block(int number) {
        return blocks + (long) number * stride;
    }

    float[] centroid(int list) {
        float[] centroid = new float[shape.floats()];
        Memory.getFloats(centroids[list], centroid, centroid.length);
        return centroid;
    }

    float[] point(int ordinal) {
        return shape.pointOf(vectors.get(ordinal));
    }
}
