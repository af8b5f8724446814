package dunlin.diskann.code;

import dunlin.diskann.memory.NativeBuffer;

/** A query in the form that is compared with codes, and the room to work on it. For one thread. */
public final class Probe {
    final NativeBuffer buffer = new NativeBuffer();
    long address;
    boolean innerProduct;

    /** Where {@link Memory#touch} leaves its result. */
    int touched;

    private double[] point = new double[0];
    private double[] estimates = new double[0];

    /** The least distance that a point within {@code radius} of one at {@code distance} can have. */
    public double closestWithin(double distance, double radius) {
        if (innerProduct) {
            return distance - 2 * radius * Math.sqrt(Quantizer.squaredLength(address));
        }
        double gap = Math.max(0, Math.sqrt(Math.max(0, distance)) - radius);
        return gap * gap;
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
