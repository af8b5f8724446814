package dunlin.bench.data;

import dunlin.bench.measure.BenchFailure;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** Many vectors made from few, each computed when it is asked for. A smaller blend is the start of a larger one. */
public final class Blend implements Vectors {
    public static final String METHOD =
            "Each made vector is the normalized sum of a base row, its nearest among 128 other"
                    + " base rows, and seeded Gaussian noise of length 0.5. No two share both rows.";

    private static final int WINDOW = 128;
    private static final double NOISE = 0.5;
    private static final long SEED = 1;

    private final List<float[]> rows;
    private final int[] partners;

    public Blend(Table base, int size) {
        // Each round through the base looks one window further on. Past half way, a pair could recur in reverse.
        long most = (long) base.size() * Math.max(0, base.size() / (2 * WINDOW) - 2);
        if (size > most) {
            throw new BenchFailure(base.size() + " base vectors make at most " + most + " distinct blends, not " + size
                    + "; give a larger --base");
        }
        rows = new ArrayList<>(base.rows());
        Collections.shuffle(rows, new Random(SEED));
        partners = IntStream.range(0, size).parallel().map(this::partnerOf).toArray();
    }

    @Override
    public int size() {
        return partners.length;
    }

    @Override
    public int dimensions() {
        return rows.getFirst().length;
    }

    @Override
    public float[] row(int index) {
        float[] anchor = rows.get(index % rows.size());
        float[] partner = rows.get(partners[index]);
        var random = new SplittableRandom(SEED << 32 | index);
        double deviation = NOISE / Math.sqrt(anchor.length);
        float[] blend = new float[anchor.length];
        for (int i = 0; i < blend.length; i++) {
            blend[i] = anchor[i] + partner[i] + (float) (deviation * random.nextGaussian());
        }
        Geometry.normalize(blend);
        return blend;
    }

    /** The windows of successive rows overlap, which keeps them in the processor's cache. */
    private int partnerOf(int index) {
        int anchor = index % rows.size();
        int start = anchor + 1 + index / rows.size() * WINDOW;
        int best = start % rows.size();
        float bestCosine = Float.NEGATIVE_INFINITY;
        for (int i = 0; i < WINDOW; i++) {
            int candidate = (start + i) % rows.size();
            float cosine = Geometry.dot(rows.get(anchor), rows.get(candidate));
            if (cosine > bestCosine) {
                bestCosine = cosine;
                best = candidate;
            }
        }
        return best;
    }
}
