package dunlin.diskann.code;

import dunlin.diskann.IndexSettings;
import dunlin.diskann.memory.Memory;

/**
 * One layout of codes. Each starts with two doubles: the scale of its payload, and the squared length of what it
 * stands for. With those in double precision and the payload scaled to a fixed range, any finite vector can be coded.
 */
abstract sealed class Quantizer permits ByteQuantizer, FloatQuantizer, BitQuantizer {
    static final int HEADER = 16;

    /** The components of a point, with its padding of zeros. */
    final int padded;

    Quantizer(int padded) {
        this.padded = padded;
    }

    static Quantizer of(IndexSettings settings) {
        return switch (settings.quantization()) {
            case Q8, XPREQ8 -> new ByteQuantizer(settings.dimensions());
            case NOQUANT -> new FloatQuantizer(settings.dimensions());
            case BIN -> new BitQuantizer(settings.dimensions());
        };
    }

    abstract int codeBytes();

    int probeBytes() {
        return codeBytes();
    }

    /** Writes the code of a point, which it may overwrite. */
    abstract void encode(double[] point, long code);

    /** Writes the form that a query takes. */
    void encodeProbe(double[] point, long probe) {
        encode(point, probe);
    }

    /** The dot product of two payloads, before their scales. */
    abstract double dot(long probePayload, long codePayload);

    /** How far an estimated distance is likely to be off at most, apart from rounding. */
    abstract double error(long probe, long code, double estimate, boolean innerProduct);

    static double scale(long code) {
        return Memory.getDouble(code);
    }

    static double squaredLength(long code) {
        return Memory.getDouble(code + Double.BYTES);
    }

    static void putHeader(long code, double scale, double squaredLength) {
        Memory.putDouble(code, scale);
        Memory.putDouble(code + Double.BYTES, squaredLength);
    }

    /** The largest magnitude. It compares bits, which order as the numbers do and are quicker to compare. */
    final double largest(double[] point) {
        long largest = 0;
        for (int i = 0; i < padded; i++) {
            largest = Math.max(largest, Double.doubleToRawLongBits(point[i]) & Long.MAX_VALUE);
        }
        return Double.longBitsToDouble(largest);
    }

    final double sumOfSquares(double[] point) {
        double sum = 0;
        for (int i = 0; i < padded; i++) {
            sum += point[i] * point[i];
        }
        return sum;
    }
}
