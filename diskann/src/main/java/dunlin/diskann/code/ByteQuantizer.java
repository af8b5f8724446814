package dunlin.diskann.code;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;

import dunlin.diskann.kernel.Kernels;
import dunlin.diskann.memory.Memory;

/**
 * A signed byte a dimension. The stored length is that of the rounded point, so an estimate is the true distance
 * between two rounded points, and its error shrinks as they get closer.
 */
final class ByteQuantizer extends Quantizer {
    private static final double DEVIATIONS = 3;

    private final int dimensions;

    ByteQuantizer(int dimensions) {
        super(Memory.roundUp(dimensions, Kernels.BLOCK));
        this.dimensions = dimensions;
    }

    @Override
    int codeBytes() {
        return HEADER + padded;
    }

    @Override
    void encode(double[] point, long code) {
        double scale = largest(point) / Byte.MAX_VALUE;
        double inverse = scale == 0 ? 0 : 1 / scale;
        long squares = 0;
        for (int i = 0; i < padded; i++) {
            int level = (int) Math.rint(point[i] * inverse);
            squares += (long) level * level;
            Memory.ALL.set(JAVA_BYTE, code + HEADER + i, (byte) level);
        }
        putHeader(code, scale, scale * scale * (double) squares);
    }

    @Override
    double dot(long probePayload, long codePayload) {
        return Kernels.BEST.dotBytes(probePayload, codePayload, padded);
    }

    /** Rounding to a step s adds noise of variance s²/12 to each component. */
    @Override
    double error(long probe, long code, double estimate, boolean innerProduct) {
        double probeNoise = scale(probe) * scale(probe) / 12;
        double codeNoise = scale(code) * scale(code) / 12;
        if (innerProduct) {
            return 2 * DEVIATIONS * Math.sqrt(squaredLength(probe) * codeNoise + squaredLength(code) * probeNoise);
        }
        double noise = probeNoise + codeNoise;
        return 2 * DEVIATIONS * Math.sqrt(Math.abs(estimate) * noise) + 2 * dimensions * noise;
    }
}
