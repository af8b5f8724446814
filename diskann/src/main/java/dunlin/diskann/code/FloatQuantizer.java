package dunlin.diskann.code;

import dunlin.diskann.kernel.Kernels;
import dunlin.diskann.memory.Memory;

/** A float a dimension. */
final class FloatQuantizer extends Quantizer {
    FloatQuantizer(int dimensions) {
        super(Memory.roundUp(dimensions, Kernels.BLOCK / Float.BYTES));
    }

    @Override
    int codeBytes() {
        return HEADER + padded * Float.BYTES;
    }

    @Override
    void encode(double[] point, long code) {
        double scale = largest(point);
        double inverse = scale == 0 ? 0 : 1 / scale;
        for (int i = 0; i < padded; i++) {
            Memory.putFloat(code + HEADER + (long) i * Float.BYTES, (float) (point[i] * inverse));
        }
        putHeader(code, scale, sumOfSquares(point));
    }

    @Override
    double dot(long probePayload, long codePayload) {
        return Kernels.BEST.dotFloats(probePayload, codePayload, padded);
    }

    @Override
    double error(long probe, long code, double estimate, boolean innerProduct) {
        return 0;
    }
}
