package dunlin.diskann.code;

import dunlin.diskann.Vector;
import java.util.Arrays;

/**
 * A pseudo-random rotation in O(n log n): rounds of sign flips and Hadamard transforms, on the first and on the last
 * power of two of the components. Stored data depends on its every step, so it must never change.
 */
public final class Rotation {
    private static final int ROUNDS = 2;

    private Rotation() {}

    public static void rotate(double[] values, int count, long seed) {
        int window = Integer.highestOneBit(count);
        for (int round = 0; round < ROUNDS; round++) {
            flipSigns(values, count, mix(seed + 2L * round));
            hadamard(values, 0, window);
            flipSigns(values, count, mix(seed + 2L * round + 1));
            foldHalves(values, count);
            hadamard(values, count - window, window);
        }
    }

    /** Projects to fewer dimensions, keeping lengths and angles on average. */
    public static Vector project(Vector vector, int dimensions, long seed) {
        double[] values = new double[vector.dimensions()];
        Arrays.setAll(values, i -> vector.array()[i]);
        rotate(values, values.length, seed);
        double gain = Math.sqrt((double) values.length / dimensions);
        float[] projected = new float[dimensions];
        for (int i = 0; i < dimensions; i++) {
            projected[i] = (float) (values[i] * gain);
        }
        return Vector.of(projected);
    }

    private static long mix(long value) {
        long z = (value + 1) * 0x9E3779B97F4A7C15L;
        z = (z ^ (z >>> 30)) * 0xBF58476D1CE4E5B9L;
        z = (z ^ (z >>> 27)) * 0x94D049BB133111EBL;
        return z ^ (z >>> 31);
    }

    private static void flipSigns(double[] values, int count, long seed) {
        for (int start = 0; start < count; start += Long.SIZE) {
            long signs = mix(seed + start);
            for (int i = start; i < Math.min(count, start + Long.SIZE); i++) {
                values[i] = Double.longBitsToDouble(Double.doubleToRawLongBits(values[i]) ^ (signs >>> i << 63));
            }
        }
    }

    /** Mixes the two halves, which the two windows alone hardly do where they barely overlap. */
    private static void foldHalves(double[] values, int count) {
        int half = count / 2;
        double gain = Math.sqrt(0.5);
        for (int i = 0; i < half; i++) {
            double a = values[i];
            double b = values[count - half + i];
            values[i] = (a + b) * gain;
            values[count - half + i] = (a - b) * gain;
        }
    }

    private static void hadamard(double[] values, int from, int count) {
        int span = 1;
        // Two levels at a time, which halves the loads and stores and changes no sum.
        for (; 4 * span <= count; span *= 4) {
            for (int four = 0; four < count / 4; four++) {
                int i = from + ((four & -span) << 2) + (four & (span - 1));
                double a = values[i] + values[i + span];
                double b = values[i] - values[i + span];
                double c = values[i + 2 * span] + values[i + 3 * span];
                double d = values[i + 2 * span] - values[i + 3 * span];
                values[i] = a + c;
                values[i + span] = b + d;
                values[i + 2 * span] = a - c;
                values[i + 3 * span] = b - d;
            }
        }
        for (int i = from; span < count && i < from + span; i++) {
            double a = values[i];
            double b = values[i + span];
            values[i] = a + b;
            values[i + span] = a - b;
        }
        double gain = 1 / Math.sqrt(count);
        for (int i = from; i < from + count; i++) {
            values[i] *= gain;
        }
    }
}
