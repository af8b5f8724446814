package dunlin.diskann.code;

import dunlin.diskann.IndexSettings;
import dunlin.diskann.kernel.Kernels;
import dunlin.diskann.memory.Memory;
import dunlin.diskann.memory.OrdinalList;
import java.lang.foreign.Arena;

/**
 * A level from -119 to 119 a dimension, stored as two halves of four bits. The high half alone gives a rough estimate
 * from half the cache lines, and the low half is read only for distances too short for that. The stored lengths are
 * those of the rounded point, so the error of either estimate shrinks as two points get closer.
 *
 * <p>Ordinals lie in groups of eight: a cache line with their scales and rough lengths, their high halves, a line with their
 * full lengths, and their low halves. So every half starts on a line, and the lines of scales are few enough to stay cached.
 */
final class NibbleQuantizer extends Quantizer {
    private static final int GROUP = 8;
    private static final int TOP_LEVEL = 119;
    private static final int RADIX = 16;
    private static final int DIGITS_PER_INT = Integer.SIZE / 4;
    private static final int LOW_DIGITS = 0x0F0F0F0F;
    private static final double DEVIATIONS = 3;

    /** The squared distance, in levels, at which the deviation of a rough estimate is 3% of it. */
    private static final double LEAST_ROUGH = 95_000;

    /** A rough distance must also be six times what the low digits add to a point's squared length. */
    private static final double LEAST_ROUGH_PER_DIMENSION = 6 * RADIX * RADIX / 12.0;

    private static final long ZERO_DIGITS = Arena.global()
            .allocate(IndexSettings.MAX_DIMENSIONS / 2, Memory.CACHE_LINE)
            .fill((byte) 0x88)
            .address();

    private final int dimensions;
    private final int half;
    private final int lowOffset;
    private final double leastRough;

    NibbleQuantizer(int dimensions, long table) {
        super(Memory.roundUp(dimensions, 2 * Kernels.BLOCK), table);
        this.dimensions = dimensions;
        half = padded / 2;
        lowOffset = Memory.CACHE_LINE + GROUP * half;
        leastRough = Math.max(LEAST_ROUGH, LEAST_ROUGH_PER_DIMENSION * dimensions);
    }

    @Override
    long offset(int ordinal) {
        return (long) (ordinal >>> 3) * span();
    }

    @Override
    int span() {
        return 2 * lowOffset;
    }

    @Override
    void encode(double[] point, int ordinal) {
        write(point, header(ordinal), high(ordinal), lowOffset);
    }

    @Override
    void removeDirection(int ordinal) {
        Memory.putLong(header(ordinal), Long.MIN_VALUE);
    }

    @Override
    boolean hasDirection(int ordinal) {
        return Memory.getLong(header(ordinal)) >= 0;
    }

    @Override
    double squaredLength(int ordinal) {
        return Memory.getDouble(header(ordinal) + lowOffset);
    }

    @Override
    void aim(Probe probe, double[] point) {
        long levels = probe.buffer.address((long) (Kernels.SPREAD + 2) * half + 2 * Memory.CACHE_LINE);
        long header = levels + (long) Kernels.SPREAD * half;
        write(point, header, header + Memory.CACHE_LINE, Memory.CACHE_LINE + half);
        adopt(probe, header, header + Memory.CACHE_LINE, Memory.CACHE_LINE + half);
    }

    @Override
    void aimAt(Probe probe, int ordinal) {
        adopt(probe, header(ordinal), high(ordinal), lowOffset);
    }

    @Override
    void glanceAt(Probe probe, int ordinal) {
        long header = Memory.getLong(header(ordinal));
        long levels = probe.buffer.address((long) Kernels.SPREAD * half);
        Kernels.BEST.spread(high(ordinal), ZERO_DIGITS, levels, half);
        probe.set(levels, scale(header), scale(header) * scale(header) * (int) header);
        probe.glanced = ordinal;
    }

    @Override
    void estimate(Probe probe, OrdinalList ordinals, boolean cached, double[] into) {
        if (probe.innerProduct) {
            refine(probe, ordinals, into);
            return;
        }
        int count = ordinals.size();
        probe.reserve(count);
        long[] halves = probe.halves;
        long[] headers = probe.headers;
        int[] dots = probe.dots;
        for (int i = 0; i < count; i++) {
            halves[i] = high(ordinals.get(i));
            headers[i] = header(ordinals.get(i));
        }
        // In a loop of their own, these reads are close enough to the next ones to overlap with them.
        for (int i = 0; i < count; i++) {
            headers[i] = Memory.getLong(headers[i]);
        }
        if (!cached) {
            probe.touched = Memory.touch(halves, count, half);
        }
        Kernels.BEST.dotNibbles(probe.payload, halves, count, half, dots);
        double length = probe.squaredLength;
        double weight = 2 * RADIX * probe.scale;
        long signs = 0;
        for (int i = 0; i < count; i++) {
            double scale = scale(headers[i]);
            double estimate = length + scale * (scale * (int) headers[i] - weight * dots[i]);
            into[i] = estimate;
            signs |= Double.doubleToRawLongBits(estimate - leastRough * scale * scale);
        }
        if (signs < 0) {
            refineShort(probe, ordinals, into);
        }
    }

    @Override
    void refine(Probe probe, OrdinalList ordinals, double[] into) {
        int count = ordinals.size();
        probe.reserve(2 * count);
        long[] halves = probe.halves;
        int[] dots = probe.dots;
        for (int i = 0; i < count; i++) {
            halves[i] = high(ordinals.get(i)) + lowOffset;
            halves[count + i] = high(ordinals.get(i));
            into[i] = squaredLength(ordinals.get(i));
        }
        probe.touched = Memory.touch(halves, 2 * count, half);
        Kernels.BEST.dotNibbles(probe.payload, halves, 2 * count, half, dots);
        for (int i = 0; i < count; i++) {
            double scale = scale(Memory.getLong(header(ordinals.get(i))));
            into[i] = probe.distance(into[i], scale * ((double) RADIX * dots[count + i] + dots[i]));
        }
    }

    @Override
    double error(Probe probe, int ordinal, double estimate) {
        double scale = scale(Memory.getLong(header(ordinal)));
        // The margin is for the digits that a beam drops.
        boolean rough = !probe.innerProduct && estimate >= 0.99 * leastRough * scale * scale;
        return error(probe, ordinal, estimate, rough ? RADIX : 1);
    }

    /** Solves for the estimate that is its own error beyond the distance, at the largest of the scales. */
    @Override
    double cutOff(Probe probe, OrdinalList ordinals, double distance) {
        long largest = 0;
        long signs = 0;
        for (int i = 0; i < ordinals.size(); i++) {
            long header = Memory.getLong(header(ordinals.get(i)));
            largest = Math.max(largest, header);
            signs |= header;
        }
        if (probe.innerProduct || signs < 0) {
            return Double.POSITIVE_INFINITY;
        }
        double squaredScale = scale(largest) * scale(largest);
        double slope = errorSlope(probe, squaredScale, RADIX);
        double floor = errorFloor(probe, squaredScale, (double) padded * Kernels.LEVEL_BIAS * Kernels.LEVEL_BIAS);
        double root = (slope + Math.sqrt(slope * slope + 4 * Math.max(0, distance + floor))) / 2;
        return root * root;
    }

    @Override
    double refinedError(Probe probe, int ordinal, double estimate) {
        return error(probe, ordinal, estimate, 1);
    }

    /** Rounding to a step s adds noise of variance s²/12 to each component. */
    private double error(Probe probe, int ordinal, double estimate, int levelsPerStep) {
        long header = Memory.getLong(header(ordinal));
        double squaredScale = scale(header) * scale(header);
        if (probe.innerProduct) {
            double length = squaredLength(ordinal);
            return 2
                            * DEVIATIONS
                            * Math.sqrt((probe.squaredLength * squaredScale + length * probe.scale * probe.scale) / 12)
                    + rounding(probe, length);
        }
        return errorSlope(probe, squaredScale, levelsPerStep) * Math.sqrt(Math.abs(estimate))
                + errorFloor(probe, squaredScale, Math.abs((int) header));
    }

    /** The part of an error that grows with the root of the estimate. */
    private static double errorSlope(Probe probe, double squaredScale, int levelsPerStep) {
        return 2
                * DEVIATIONS
                * Math.sqrt((probe.scale * probe.scale + squaredScale * levelsPerStep * levelsPerStep) / 12);
    }

    private double errorFloor(Probe probe, double squaredScale, double squaredLevels) {
        return dimensions * (probe.scale * probe.scale + squaredScale) / 6
                + rounding(probe, squaredScale * squaredLevels);
    }

    private void refineShort(Probe probe, OrdinalList ordinals, double[] into) {
        if (probe.glanced != 0) {
            aimAt(probe, probe.glanced);
        }
        probe.places.clear();
        probe.close.clear();
        for (int i = 0; i < ordinals.size(); i++) {
            double scale = scale(probe.headers[i]);
            if (into[i] < leastRough * scale * scale) {
                probe.places.add(i);
                probe.close.add(ordinals.get(i));
            }
        }
        double[] refined = probe.refined;
        refine(probe, probe.close, refined);
        for (int i = 0; i < probe.close.size(); i++) {
            into[probe.places.get(i)] = refined[i];
        }
    }

    /**
     * The header is the top half of the scale, and the squared length of the high digits less that of the low ones. With
     * that length a rough estimate errs only by the low digits' product with the difference of the two points.
     */
    private void write(double[] point, long header, long high, int toLow) {
        long scaleBits = Double.doubleToRawLongBits(largest(point) / TOP_LEVEL) & 0xFFFF_FFFF_0000_0000L;
        double scale = scale(scaleBits);
        double inverse = scale == 0 ? 0 : 1 / scale;
        // Apart, the first two loops are simple enough for the compiler to vectorize.
        int[] biased = new int[padded];
        for (int i = 0; i < biased.length; i++) {
            biased[i] = (int) (point[i] * inverse + (Kernels.LEVEL_BIAS + 0.5));
        }
        int squares = 0;
        int rough = 0;
        for (int value : biased) {
            int level = value - Kernels.LEVEL_BIAS;
            squares += level * level;
            rough += level * (level - 2 * ((value & 15) - 8));
        }
        for (int i = 0; i < biased.length; i += DIGITS_PER_INT) {
            int even = biased[i] | biased[i + 2] << 8 | biased[i + 4] << 16 | biased[i + 6] << 24;
            int odd = biased[i + 1] | biased[i + 3] << 8 | biased[i + 5] << 16 | biased[i + 7] << 24;
            Memory.putInt(high + i / 2, (even >>> 4 & LOW_DIGITS) | (odd & ~LOW_DIGITS));
            Memory.putInt(high + toLow + i / 2, (even & LOW_DIGITS) | (odd << 4 & ~LOW_DIGITS));
        }
        Memory.putLong(header, scaleBits | Integer.toUnsignedLong(rough));
        Memory.putDouble(header + toLow, scale * scale * squares);
    }

    private void adopt(Probe probe, long header, long high, int toLow) {
        long levels = probe.buffer.address((long) Kernels.SPREAD * half);
        Kernels.BEST.spread(high, high + toLow, levels, half);
        probe.set(levels, scale(Memory.getLong(header)), Memory.getDouble(header + toLow));
    }

    private static double scale(long header) {
        return Double.longBitsToDouble(header & 0xFFFF_FFFF_0000_0000L);
    }

    private long header(int ordinal) {
        return table + offset(ordinal) + (long) (ordinal & (GROUP - 1)) * Long.BYTES;
    }

    private long high(int ordinal) {
        return table + offset(ordinal) + Memory.CACHE_LINE + (long) (ordinal & (GROUP - 1)) * half;
    }
}
