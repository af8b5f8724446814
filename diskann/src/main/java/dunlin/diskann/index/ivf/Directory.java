package dunlin.diskann.index.ivf;

import dunlin.diskann.element.FullVectors;
import dunlin.diskann.memory.Memory;
import java.util.List;

/**
 * Where every element is at one moment: in exactly one list, or waiting for one. So a search that reads one directory meets
 * each element once, however they are being moved. Any thread may read, while it keeps the memory from being released.
 */
final class Directory {
    final Shape shape;
    final List<InvertedList> lists;
    final List<int[]> waiting;
    final FullVectors vectors;

    /** The address of each list's centroid. */
    final long[] centroids;

    private final long blocks;
    private final int stride;

    Directory(
            Shape shape,
            List<InvertedList> lists,
            long[] centroids,
            long blocks,
            List<int[]> waiting,
            FullVectors vectors) {
        this.shape = shape;
        this.lists = lists;
        this.centroids = centroids;
        this.blocks = blocks;
        this.waiting = waiting;
        this.vectors = vectors;
        stride = new Blocks(shape.codeBytes()).stride();
    }

    Directory withWaiting(List<int[]> ordinals) {
        return new Directory(shape, lists, centroids, blocks, ordinals, vectors);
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
