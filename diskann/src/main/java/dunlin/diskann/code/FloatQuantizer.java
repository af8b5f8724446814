package dunlin.diskann.code;

import dunlin.diskann.kernel.Kernels;
import dunlin.diskann.memory.Memory;

/** A float a dimension. */
final class FloatQuantizer extends RecordQuantizer {
    FloatQuantizer(int dimensions, long table) {
        super(Memory.roundUp(dimensions, Kernels.BLOCK / Float.BYTES), Float.SIZE, table);
    }

    @Override
    void encode(double[] point, int ordinal) {
        write(point, code(ordinal));
    }

    @Override
    void aim(Probe probe, double[] point) {
        long code = probe.buffer.address(span());
        write(point, code);
        adopt(probe, code);
    }

    @Override
    void aimAt(Probe probe, int ordinal) {
        adopt(probe, code(ordinal));
    }

    @Override
    double dot(long probePayload, long codePayload) {
        return Kernels.BEST.dotFloats(probePayload, codePayload, padded);
    }

    @Override
    double error(Probe probe, int ordinal, double estimate) {
        return rounding(probe, squaredLength(ordinal));
    }

    private void write(double[] point, long code) {
        double scale = largest(point);
        double inverse = scale == 0 ? 0 : 1 / scale;
        for (int i = 0; i < padded; i++) {
            Memory.putFloat(code + HEADER + (long) i * Float.BYTES, (float) (point[i] * inverse));
        }
        putHeader(code, scale, sumOfSquares(point));
    }

    private static void adopt(Probe probe, long code) {
        probe.set(code + HEADER, Memory.getDouble(code), Memory.getDouble(code + Double.BYTES));
    }
}
