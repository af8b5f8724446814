package dunlin.diskann.code;

import dunlin.diskann.kernel.Kernels;
import dunlin.diskann.memory.Memory;

/**
 * A bit a dimension, after the method of RaBitQ: the signs of a randomly rotated point, with the scale that makes dot
 * products unbiased. A query keeps four bits a dimension, as the odd numbers from -15 to 15.
 */
final class BitQuantizer extends RecordQuantizer {
    private static final long ROTATION_SEED = 1;
    private static final int TOP_LEVEL = (1 << Kernels.PLANES) - 1;
    private static final double DEVIATIONS = 1.5;

    private final int words;
    private final double relativeError;

    BitQuantizer(int dimensions, long table) {
        super(Memory.roundUp(dimensions, Long.SIZE), 1, table);
        words = padded / Long.SIZE;
        // A random point and its signs have a cosine of sqrt(2 / pi). The rest of it is noise.
        relativeError = 2 * DEVIATIONS * Math.sqrt((Math.PI / 2 - 1) / padded);
    }

    @Override
    void encode(double[] point, int ordinal) {
        long code = code(ordinal);
        Rotation.rotate(point, padded, ROTATION_SEED);
        double magnitudes = 0;
        for (int word = 0; word < words; word++) {
            long bits = 0;
            for (int bit = 0; bit < Long.SIZE; bit++) {
                double value = point[word * Long.SIZE + bit];
                magnitudes += Math.abs(value);
                bits |= (~Double.doubleToRawLongBits(value) >>> 63) << bit;
            }
            Memory.putLong(code + HEADER + (long) word * Long.BYTES, bits);
        }
        double squares = sumOfSquares(point);
        putHeader(code, magnitudes == 0 ? 0 : squares / magnitudes, squares);
    }

    @Override
    void aim(Probe probe, double[] point) {
        Rotation.rotate(point, padded, ROTATION_SEED);
        double scale = largest(point) / TOP_LEVEL;
        double inverse = scale == 0 ? 0 : 1 / scale;
        probe.set(probe.buffer.address((long) Kernels.PLANES * words * Long.BYTES), scale, sumOfSquares(point));
        for (int i = 0; i < padded; i++) {
            point[i] = Math.rint((point[i] * inverse + TOP_LEVEL) / 2);
        }
        for (int word = 0; word < words; word++) {
            for (int plane = 0; plane < Kernels.PLANES; plane++) {
                long bits = 0;
                for (int bit = 0; bit < Long.SIZE; bit++) {
                    bits |= ((long) point[word * Long.SIZE + bit] >>> plane & 1) << bit;
                }
                Memory.putLong(probe.payload + ((long) word * Kernels.PLANES + plane) * Long.BYTES, bits);
            }
        }
    }

    @Override
    void aimAt(Probe probe, int ordinal) {
        throw new UnsupportedOperationException("a code of bits says too little to aim with");
    }

    @Override
    double dot(long probePayload, long codePayload) {
        return TOP_LEVEL * padded - 2 * Kernels.BEST.weightedHamming(probePayload, codePayload, words);
    }

    @Override
    double error(Probe probe, int ordinal, double estimate) {
        double length = squaredLength(ordinal);
        return relativeError * Math.sqrt(probe.squaredLength * length) + rounding(probe, length);
    }
}
