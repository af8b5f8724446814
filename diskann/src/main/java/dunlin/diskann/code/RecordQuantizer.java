package dunlin.diskann.code;

import dunlin.diskann.memory.Memory;
import dunlin.diskann.memory.OrdinalList;

/** Codes that lie one after the other: two doubles, the scale and the squared length, and then the payload. */
abstract sealed class RecordQuantizer extends Quantizer permits FloatQuantizer, BitQuantizer {
    static final int HEADER = 16;

    /** In place of a squared length. */
    private static final double NO_DIRECTION = -1;

    private final int stride;

    RecordQuantizer(int padded, int bitsPerComponent, long table) {
        super(padded, table);
        stride = HEADER + padded * bitsPerComponent / Byte.SIZE;
    }

    /** The dot product of two payloads, before their scales. */
    abstract double dot(long probePayload, long codePayload);

    @Override
    final long offset(int ordinal) {
        return (long) ordinal * stride;
    }

    @Override
    final int span() {
        return stride;
    }

    @Override
    final void removeDirection(int ordinal) {
        putHeader(code(ordinal), 0, NO_DIRECTION);
    }

    @Override
    final boolean hasDirection(int ordinal) {
        return squaredLength(ordinal) != NO_DIRECTION;
    }

    @Override
    final double squaredLength(int ordinal) {
        return Memory.getDouble(code(ordinal) + Double.BYTES);
    }

    @Override
    final void estimate(Probe probe, OrdinalList ordinals, boolean cached, double[] into) {
        if (!cached) {
            probe.touched = Memory.touch(table, stride, ordinals, 0, ordinals.size());
        }
        for (int i = 0; i < ordinals.size(); i++) {
            int ordinal = ordinals.get(i);
            long code = code(ordinal);
            into[i] =
                    probe.distance(squaredLength(ordinal), Memory.getDouble(code) * dot(probe.payload, code + HEADER));
        }
    }

    final long code(int ordinal) {
        return table + offset(ordinal);
    }

    static void putHeader(long code, double scale, double squaredLength) {
        Memory.putDouble(code, scale);
        Memory.putDouble(code + Double.BYTES, squaredLength);
    }

    final double sumOfSquares(double[] point) {
        double sum = 0;
        for (int i = 0; i < padded; i++) {
            sum += point[i] * point[i];
        }
        return sum;
    }
}
