package dunlin.diskann.code;

import dunlin.diskann.IndexSettings;
import dunlin.diskann.Metric;
import dunlin.diskann.memory.OrdinalList;
import dunlin.diskann.memory.Region;
import java.util.Arrays;

/** The codes of a set, at one address and around one centre. Any thread may read. */
public final class Codes {
    /** Keeps the inverse of a point at the centre finite. */
    private static final double TINY = 1e-100;

    private final Quantizer quantizer;
    private final boolean cosine;
    private final boolean inverted;
    private final double[] centre;

    public Codes(IndexSettings settings, double[] centre, long address) {
        this.quantizer = Quantizer.of(settings, address);
        this.cosine = settings.metric().isCosine();
        this.inverted = settings.metric() == Metric.IP;
        this.centre = centre;
    }

    /** The length of a region for this many ordinals. */
    public long bytesFor(int ordinals) {
        return quantizer.offset(ordinals - 1) + quantizer.span();
    }

    /** Whether two codes say too little about the distance between them to choose edges by. */
    public boolean isCoarse() {
        return quantizer instanceof BitQuantizer;
    }

    /** Whether distances between elements are {@link #warp}ed. */
    public boolean isInverted() {
        return inverted;
    }

    /** Writes a code. The region must be the one that these codes are in. */
    public void encode(Region region, int ordinal, float[] vector, Probe scratch) {
        region.willWrite(quantizer.offset(ordinal), quantizer.span());
        double[] point = scratch.point(quantizer.padded);
        double gain = Centre.gain(vector, centre.length, cosine);
        offset(vector, gain, 1, point);
        quantizer.encode(point, ordinal);
        if (gain == 0) {
            quantizer.removeDirection(ordinal);
        }
    }

    public void aim(Probe probe, float[] vector, boolean innerProduct) {
        double[] point = probe.point(quantizer.padded);
        // The product with the centre is the same for every element, so it does not change their order.
        offset(vector, Centre.gain(vector, centre.length, cosine), innerProduct ? 0 : 1, point);
        probe.innerProduct = innerProduct;
        quantizer.aim(probe, point);
    }

    /** Aims with an element's own code, which must not be coarse. */
    public void aimAt(Probe probe, int ordinal) {
        probe.innerProduct = false;
        quantizer.aimAt(probe, ordinal);
    }

    /** As {@link #aimAt}, but cheaper and a little less precise over long distances. */
    public void glanceAt(Probe probe, int ordinal) {
        if (inverted) {
            // The inversion needs the true length.
            aimAt(probe, ordinal);
        } else {
            probe.innerProduct = false;
            quantizer.glanceAt(probe, ordinal);
        }
    }

    /** The estimated distance of each ordinal, in an array that the probe reuses. */
    public double[] estimate(Probe probe, OrdinalList ordinals) {
        return estimate(probe, ordinals, false);
    }

    /** The same. If the codes are {@code cached}, because they were just read, it spares touching them first. */
    public double[] estimate(Probe probe, OrdinalList ordinals, boolean cached) {
        double[] estimates = probe.estimates(ordinals.size());
        quantizer.estimate(probe, ordinals, cached, estimates);
        if (inverted && !probe.innerProduct) {
            for (int i = 0; i < ordinals.size(); i++) {
                estimates[i] *= inversion(probe.squaredLength, squaredOffset(ordinals.get(i)));
            }
        }
        return estimates;
    }

    /** How far an estimate is likely to be off at most. */
    public double error(Probe probe, int ordinal, double estimate) {
        return quantizer.error(probe, ordinal, estimate);
    }

    /**
     * How far an estimate is from the best that there could be. That is a distance itself. For the inner product it is the
     * shortfall from the product with a vector of the same length that points the query's way.
     */
    public double gap(Probe probe, int ordinal, double estimate) {
        double best = probe.innerProduct ? -2 * Math.sqrt(probe.squaredLength * squaredOffset(ordinal)) : 0;
        return Math.max(0, estimate - best);
    }

    /** An estimate above which each of these ordinals has a direction, and is beyond a distance even given its error. */
    public double cutOff(Probe probe, OrdinalList ordinals, double distance) {
        return quantizer.cutOff(probe, ordinals, distance);
    }

    /** Whether {@link #refine} can tell a query more than {@link #estimate} did. */
    public boolean canRefine(Probe probe) {
        return quantizer instanceof NibbleQuantizer && !probe.innerProduct;
    }

    /** The best estimates that the codes can give a query, in an array that the probe reuses. */
    public double[] refine(Probe probe, OrdinalList ordinals) {
        double[] estimates = probe.estimates(ordinals.size());
        quantizer.refine(probe, ordinals, estimates);
        return estimates;
    }

    /** How far a refined estimate is likely to be off at most. */
    public double refinedError(Probe probe, int ordinal, double estimate) {
        return quantizer.refinedError(probe, ordinal, estimate);
    }

    /**
     * What turns a squared distance into the one that edges are chosen by. For the inner product, points are inverted
     * around the centre, as in the Möbius graph of Zhou et al.: the long vectors, which win every search, would
     * otherwise be outliers with hardly an edge between them.
     */
    public double warp(int a, int b) {
        return inverted ? inversion(squaredOffset(a), squaredOffset(b)) : 1;
    }

    /** The squared distance from the centre. */
    public double squaredOffset(int ordinal) {
        return quantizer.squaredLength(ordinal);
    }

    /** False for a zero vector under cosine, whose code means nothing. */
    public boolean hasDirection(int ordinal) {
        return quantizer.hasDirection(ordinal);
    }

    private static double inversion(double squaredA, double squaredB) {
        return 1 / ((squaredA + TINY) * (squaredB + TINY));
    }

    private void offset(float[] vector, double gain, double centres, double[] point) {
        for (int i = 0; i < centre.length; i++) {
            point[i] = vector[i] * gain - centres * centre[i];
        }
        Arrays.fill(point, centre.length, quantizer.padded, 0);
    }
}
