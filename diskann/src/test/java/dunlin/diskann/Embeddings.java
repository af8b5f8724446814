package dunlin.diskann;

import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Seeded vectors that resemble embeddings: in clusters, and of a lower dimension than their length. */
final class Embeddings implements Supplier<float[]> {
    private static final int LATENT = 16;

    final Random random;
    private final float[][] basis;
    private final float[][] topics;

    Embeddings(int dimensions, long seed) {
        random = new Random(seed);
        basis = Stream.generate(() -> gaussian(LATENT)).limit(dimensions).toArray(float[][]::new);
        topics = Stream.generate(() -> gaussian(LATENT)).limit(20).toArray(float[][]::new);
    }

    @Override
    public float[] get() {
        return ofTopic(random.nextInt(topics.length));
    }

    float[] ofTopic(int topic) {
        float[] latent = near(topics[topic], 1);
        float[] vector = new float[basis.length];
        for (int i = 0; i < vector.length; i++) {
            for (int j = 0; j < LATENT; j++) {
                vector[i] += basis[i][j] * latent[j] / LATENT;
            }
        }
        return near(vector, 0.05);
    }

    float[] near(float[] centre, double deviation) {
        float[] vector = centre.clone();
        for (int i = 0; i < vector.length; i++) {
            vector[i] += (float) (deviation * random.nextGaussian());
        }
        return vector;
    }

    float[] gaussian(int dimensions) {
        return near(new float[dimensions], 1);
    }

    static List<float[]> take(int count, Supplier<float[]> vectors) {
        return Stream.generate(vectors).limit(count).toList();
    }

    static float[] map(float[] vector, java.util.function.DoubleUnaryOperator function) {
        float[] mapped = new float[vector.length];
        for (int i = 0; i < vector.length; i++) {
            mapped[i] = (float) function.applyAsDouble(vector[i]);
        }
        return mapped;
    }
}
