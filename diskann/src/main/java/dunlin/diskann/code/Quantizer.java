package dunlin.diskann.code;

import dunlin.diskann.IndexSettings;
import dunlin.diskann.memory.OrdinalList;

/**
 * A table of codes in one layout. A code holds its scale and squared length with a double's range, and a payload scaled
 * to a fixed range, so any finite vector can be coded.
 */
abstract sealed class Quantizer permits NibbleQuantizer, RecordQuantizer {
    /** Covers single-precision sums, and the 20 bits of mantissa that a beam keeps. */
    private static final double ROUNDING = 4e-6;

    /** The components of a point, with its padding of zeros. */
    final int padded;

    final long table;

    Quantizer(int padded, long table) {
        this.padded = padded;
        this.table = table;
    }

    static Quantizer of(IndexSettings settings, long table) {
        return switch (settings.quantization()) {
            case Q8, XPREQ8 -> new NibbleQuantizer(settings.dimensions(), table);
            case NOQUANT -> new FloatQuantizer(settings.dimensions(), table);
            case BIN -> new BitQuantizer(settings.dimensions(), table);
        };
    }

    /** Where in the table the bytes of an ordinal start at the earliest. They lie within {@link #span} of there. */
    abstract long offset(int ordinal);

    abstract int span();

    /** Writes the code of a point, which it may overwrite. */
    abstract void encode(double[] point, int ordinal);

    /** Marks a code as meaning nothing. */
    abstract void removeDirection(int ordinal);

    abstract boolean hasDirection(int ordinal);

    abstract double squaredLength(int ordinal);

    /** Gives a probe the form of a point, which it may overwrite. */
    abstract void aim(Probe probe, double[] point);

    abstract void aimAt(Probe probe, int ordinal);

    /** As {@link #aimAt}, for a few estimates only: it may leave reading the whole code until one of them needs it. */
    void glanceAt(Probe probe, int ordinal) {
        aimAt(probe, ordinal);
    }

    /** @param cached whether the codes were just read, so that nothing is gained by starting their reads together */
    abstract void estimate(Probe probe, OrdinalList ordinals, boolean cached, double[] into);

    /** How far a result of {@link #estimate} is likely to be off at most. */
    abstract double error(Probe probe, int ordinal, double estimate);

    /** An estimate above which each of these ordinals has a direction, and is beyond a distance even given its error. */
    double cutOff(Probe probe, OrdinalList ordinals, double distance) {
        return Double.POSITIVE_INFINITY;
    }

    /** As {@link #estimate}, from all that the codes hold. */
    void refine(Probe probe, OrdinalList ordinals, double[] into) {
        estimate(probe, ordinals, false, into);
    }

    /** How far a result of {@link #refine} is likely to be off at most. */
    double refinedError(Probe probe, int ordinal, double estimate) {
        return error(probe, ordinal, estimate);
    }

    static double rounding(Probe probe, double squaredLength) {
        return ROUNDING
                * 2
                * (probe.innerProduct
                        ? Math.sqrt(probe.squaredLength * squaredLength)
                        : probe.squaredLength + squaredLength);
    }

    /** The largest magnitude. It compares bits, which order as the numbers do and are quicker to compare. */
    final double largest(double[] point) {
        long largest = 0;
        for (int i = 0; i < padded; i++) {
            largest = Math.max(largest, Double.doubleToRawLongBits(point[i]) & Long.MAX_VALUE);
        }
        return Double.longBitsToDouble(largest);
    }
}
