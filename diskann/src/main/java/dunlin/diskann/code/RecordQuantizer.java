package dunlin.diskann.code;

import dunlin.diskann.memory.Memory;
import dunlin.diskann.memory.SlotList;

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
    final long offset(int slot) {
        return (long) slot * stride;
    }

    @Override
    final int span() {
        return stride;
    }

    @Override
    final void removeDirection(int slot) {
        putHeader(code(slot), 0, NO_DIRECTION);
    }

    @Override
    final boolean hasDirection(int slot) {
        return squaredLength(slot) != NO_DIRECTION;
    }

    @Override
    final double squaredLength(int slot) {
        return Memory.getDouble(code(slot) + Double.BYTES);
    }

    @Override
    final void estimate(Probe probe, SlotList slots, boolean cached, double[] into) {
        if (!cached) {
            probe.touched = Memory.touch(table, stride, slots, 0, slots.size());
        }
        for (int i = 0; i < slots.size(); i++) {
            int slot = slots.get(i);
            long code = code(slot);
            into[i] = probe.distance(squaredLength(slot), Memory.getDouble(code) * dot(probe.payload, code + HEADER));
        }
    }

    final long code(int slot) {
        return table + offset(slot);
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
