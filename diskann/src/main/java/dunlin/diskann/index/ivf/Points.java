package dunlin.diskann.index.ivf;

import dunlin.diskann.kernel.Kernels;
import dunlin.diskann.memory.Memory;
import dunlin.diskann.memory.NativeBuffer;
import java.util.Arrays;
import java.util.List;

/** Some points in native memory, to measure against centroids. For one thread, and reused. */
final class Points {
    /** Below this, the squares in a float's sum may have vanished. */
    private static final float LEAST_EXACT = 1e-30f;

    /** About the most that a distance is off, as a share of it. */
    static final double ERROR = 1e-5;

    private final NativeBuffer buffer = new NativeBuffer();
    private long[] addresses = new long[0];
    private int floats;
    private float[] single = new float[0];
    private double[] distances = new double[0];

    /** Copies points in, in place of the earlier ones, and gives their addresses. */
    long[] load(List<float[]> points) {
        floats = points.getFirst().length;
        long base = buffer.address((long) points.size() * floats * Float.BYTES);
        addresses = new long[points.size()];
        for (int i = 0; i < addresses.length; i++) {
            addresses[i] = base + (long) i * floats * Float.BYTES;
            Memory.putFloats(addresses[i], points.get(i));
        }
        return addresses;
    }

    /** The squared distances between points of the length of those that were loaded, in an array that is reused. */
    double[] measure(long from, long[] others) {
        if (single.length < others.length) {
            single = new float[2 * others.length];
            distances = new double[2 * others.length];
        }
        Kernels.BEST.squaredDistances(from, others, others.length, floats, single);
        for (int i = 0; i < others.length; i++) {
            distances[i] = single[i] > LEAST_EXACT && single[i] < Float.MAX_VALUE
                    ? single[i]
                    : Kernels.BEST.squaredDistance(from, others[i], floats);
        }
        return distances;
    }

    /** Of two points of that length, in single precision where its range allows. */
    double dot(long a, long b) {
        float product = Kernels.BEST.dotFloats(a, b, floats);
        return Math.abs(product) > LEAST_EXACT && Math.abs(product) < Float.MAX_VALUE
                ? product
                : Kernels.BEST.dot(a, b, floats);
    }

    /** For each point, the place of the closest centroid. Each centroid is read once for them all. */
    int[] closest(List<float[]> points, long[] centroids) {
        load(points);
        int[] closest = new int[addresses.length];
        double[] least = new double[addresses.length];
        Arrays.fill(least, Double.POSITIVE_INFINITY);
        for (int centroid = 0; centroid < centroids.length; centroid++) {
            double[] found = measure(centroids[centroid], addresses);
            for (int i = 0; i < closest.length; i++) {
                if (found[i] < least[i]) {
                    least[i] = found[i];
                    closest[i] = centroid;
                }
            }
        }
        return closest;
    }
}
