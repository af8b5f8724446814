package dunlin.diskann.code;

import dunlin.diskann.memory.NativeBuffer;
import dunlin.diskann.memory.OrdinalList;

/** A query in the form that is compared with codes, and the room to work on it. For one thread. */
public final class Probe {
    final NativeBuffer buffer = new NativeBuffer();
    final OrdinalList places = new OrdinalList();
    final OrdinalList close = new OrdinalList();
    long payload;
    double scale;
    double squaredLength;
    boolean innerProduct;

    /** The ordinal of which the payload holds only the high digits, or 0. */
    int glanced;

    /** Where {@link Memory#touch} leaves its result. */
    int touched;

    long[] halves = new long[0];
    long[] headers = new long[0];
    int[] dots = new int[0];
    double[] refined = new double[0];

    private double[] point = new double[0];
    private double[] estimates = new double[0];

    /** The least distance that a point within {@code radius} of one at {@code distance} can have. */
    public double closestWithin(double distance, double radius) {
        if (innerProduct) {
            return distance - 2 * radius * Math.sqrt(squaredLength);
        }
        double gap = Math.max(0, Math.sqrt(Math.max(0, distance)) - radius);
        return gap * gap;
    }

    void set(long newPayload, double newScale, double newSquaredLength) {
        glanced = 0;
        payload = newPayload;
        scale = newScale;
        squaredLength = newSquaredLength;
    }

    /** To a point of this squared length, given its dot product with the payload. */
    double distance(double otherSquaredLength, double dot) {
        return (innerProduct ? 0 : squaredLength + otherSquaredLength) - 2 * scale * dot;
    }

    /** Makes the working arrays at least this long. */
    void reserve(int count) {
        if (halves.length < count) {
            halves = new long[2 * count];
            headers = new long[2 * count];
            dots = new int[2 * count];
            refined = new double[2 * count];
        }
    }

    double[] point(int length) {
        if (point.length < length) {
            point = new double[length];
        }
        return point;
    }

    double[] estimates(int count) {
        if (estimates.length < count) {
            estimates = new double[count * 2];
        }
        return estimates;
    }
}
