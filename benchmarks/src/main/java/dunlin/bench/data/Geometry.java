package dunlin.bench.data;

import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;

/** The benchmarks' own arithmetic, so that the truth owes nothing to the engine. */
final class Geometry {
    private static final VectorSpecies<Float> SPECIES = FloatVector.SPECIES_PREFERRED;

    private Geometry() {}

    static float dot(float[] a, float[] b) {
        int lanes = SPECIES.length();
        // Two sums, since each addition waits for the one before it.
        FloatVector even = FloatVector.zero(SPECIES);
        FloatVector odd = FloatVector.zero(SPECIES);
        int i = 0;
        for (; i <= a.length - 2 * lanes; i += 2 * lanes) {
            even = even.add(FloatVector.fromArray(SPECIES, a, i).mul(FloatVector.fromArray(SPECIES, b, i)));
            odd = odd.add(
                    FloatVector.fromArray(SPECIES, a, i + lanes).mul(FloatVector.fromArray(SPECIES, b, i + lanes)));
        }
        float sum = even.add(odd).reduceLanes(VectorOperators.ADD);
        for (; i < a.length; i++) {
            sum += a[i] * b[i];
        }
        return sum;
    }

    /** Scales a vector to length 1 in place, and gives the length that it had. */
    static double normalize(float[] vector) {
        double squares = 0;
        for (float component : vector) {
            squares += (double) component * component;
        }
        double length = Math.sqrt(squares);
        double scale = 1 / length;
        for (int i = 0; i < vector.length; i++) {
            vector[i] = (float) (vector[i] * scale);
        }
        return length;
    }
}
