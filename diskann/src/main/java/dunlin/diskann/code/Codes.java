package dunlin.diskann.code;

import dunlin.diskann.IndexSettings;
import dunlin.diskann.Metric;
import dunlin.diskann.memory.Memory;
import dunlin.diskann.memory.SlotList;
import java.util.Arrays;

/** The codes of a set, at one address and around one centre. Any thread may read. */
public final class Codes {
    /** Covers single-precision sums, and the 20 bits of mantissa that a beam keeps. */
    private static final double ROUNDING = 4e-6;

    /** In place of a squared length, for a zero vector under cosine. */
    private static final double NO_DIRECTION = -1;

    /** Keeps the inverse of a point at the centre finite. */
    private static final double TINY = 1e-100;

    private final Quantizer quantizer;
    private final boolean cosine;
    private final boolean inverted;
    private final double[] centre;
    private final long address;
    private final int stride;

    public Codes(IndexSettings settings, double[] centre, long address) {
        this.quantizer = Quantizer.of(settings);
        this.cosine = settings.metric().isCosine();
        this.inverted = settings.metric() == Metric.IP;
        this.centre = centre;
        this.address = address;
        this.stride = quantizer.codeBytes();
    }

    public int stride() {
        return stride;
    }

    /** Whether two codes say too little about the distance between them to choose edges by. */
    public boolean isCoarse() {
        return quantizer instanceof BitQuantizer;
    }

    /** Whether distances between elements are {@link #warp}ed. */
    public boolean isInverted() {
        return inverted;
    }

    public void encode(int slot, float[] vector, Probe scratch) {
        double[] point = scratch.point(quantizer.padded);
        double gain = Centre.gain(vector, centre.length, cosine);
        offset(vector, gain, 1, point);
        quantizer.encode(point, code(slot));
        if (gain == 0) {
            Quantizer.putHeader(code(slot), 0, NO_DIRECTION);
        }
    }

    public void aim(Probe probe, float[] vector, boolean innerProduct) {
        double[] point = probe.point(quantizer.padded);
        // The product with the centre is the same for every element, so it does not change their order.
        offset(vector, Centre.gain(vector, centre.length, cosine), innerProduct ? 0 : 1, point);
        probe.address = probe.buffer.address(quantizer.probeBytes());
        probe.innerProduct = innerProduct;
        quantizer.encodeProbe(point, probe.address);
    }

    /** Aims with an element's own code, which must not be coarse. */
    public void aimAt(Probe probe, int slot) {
        probe.address = code(slot);
        probe.innerProduct = false;
    }

    /** The estimated distance of each slot, in an array that the probe reuses. */
    public double[] estimate(Probe probe, SlotList slots) {
        int count = slots.size();
        probe.touched = Memory.touch(address, stride, slots, 0, count);
        double[] estimates = probe.estimates(count);
        double lengths = probe.innerProduct ? 0 : 1;
        for (int i = 0; i < count; i++) {
            estimates[i] = distance(probe.address, code(slots.get(i)), lengths);
        }
        if (inverted && !probe.innerProduct) {
            for (int i = 0; i < count; i++) {
                estimates[i] *= inversion(probe.address, code(slots.get(i)));
            }
        }
        return estimates;
    }

    /** How far an estimate is likely to be off at most. */
    public double error(Probe probe, int slot, double estimate) {
        double a = Quantizer.squaredLength(probe.address);
        double b = squaredOffset(slot);
        return quantizer.error(probe.address, code(slot), estimate, probe.innerProduct)
                + ROUNDING * 2 * (probe.innerProduct ? Math.sqrt(a * b) : a + b);
    }

    /** The estimated distance between two elements, whose codes must not be coarse. */
    public double between(int a, int b) {
        return distance(code(a), code(b), 1) * warp(a, b);
    }

    /**
     * What turns a squared distance into the one that edges are chosen by. For the inner product, points are inverted
     * around the centre, as in the Möbius graph of Zhou et al.: the long vectors, which win every search, would
     * otherwise be outliers with hardly an edge between them.
     */
    public double warp(int a, int b) {
        return inverted ? inversion(code(a), code(b)) : 1;
    }

    /** The squared distance from the centre. */
    public double squaredOffset(int slot) {
        return Quantizer.squaredLength(code(slot));
    }

    /** False for a zero vector under cosine, whose code means nothing. */
    public boolean hasDirection(int slot) {
        return squaredOffset(slot) != NO_DIRECTION;
    }

    private double distance(long probe, long code, double lengths) {
        double dot = quantizer.dot(probe + Quantizer.HEADER, code + Quantizer.HEADER);
        return lengths * (Quantizer.squaredLength(probe) + Quantizer.squaredLength(code))
                - 2 * Quantizer.scale(probe) * Quantizer.scale(code) * dot;
    }

    private static double inversion(long a, long b) {
        return 1 / ((Quantizer.squaredLength(a) + TINY) * (Quantizer.squaredLength(b) + TINY));
    }

    private void offset(float[] vector, double gain, double centres, double[] point) {
        for (int i = 0; i < centre.length; i++) {
            point[i] = vector[i] * gain - centres * centre[i];
        }
        Arrays.fill(point, centre.length, quantizer.padded, 0);
    }

    private long code(int slot) {
        return address + (long) slot * stride;
    }
}
