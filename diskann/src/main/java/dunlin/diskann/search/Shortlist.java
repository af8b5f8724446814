package dunlin.diskann.search;

import dunlin.diskann.memory.OrdinalList;
import java.util.Arrays;

/**
 * The ordinals that may be among the closest, given estimates and their errors. Only these have their full vectors read.
 * For one thread, and reused.
 */
final class Shortlist {
    private final OrdinalList ordinals = new OrdinalList();

    /** For each ordinal, the least that its distance may be. */
    private double[] lower = new double[64];

    /** A heap of the lowest upper bounds, with the highest of them on top. */
    private double[] upper = new double[16];

    private int count;

    void reset(int newCount) {
        count = newCount;
        if (upper.length < count) {
            upper = new double[count];
        }
        Arrays.fill(upper, 0, count, Double.POSITIVE_INFINITY);
        ordinals.clear();
    }

    /** A distance that enough ordinals are known to be within. */
    double threshold() {
        return upper[0];
    }

    void offer(int ordinal, double estimate, double error) {
        if (estimate - error <= upper[0]) {
            add(ordinal, estimate - error);
            if (estimate + error < upper[0]) {
                replaceTop(estimate + error);
            }
        }
    }

    /** Lists an ordinal whose distance has no estimate. */
    void include(int ordinal) {
        add(ordinal, Double.NEGATIVE_INFINITY);
    }

    /** The ordinals that the final threshold does not rule out. */
    OrdinalList finish() {
        int kept = 0;
        for (int i = 0; i < ordinals.size(); i++) {
            if (lower[i] <= upper[0]) {
                ordinals.set(kept++, ordinals.get(i));
            }
        }
        ordinals.truncate(kept);
        return ordinals;
    }

    private void add(int ordinal, double least) {
        if (ordinals.size() == lower.length) {
            lower = Arrays.copyOf(lower, lower.length * 2);
        }
        lower[ordinals.size()] = least;
        ordinals.add(ordinal);
    }

    private void replaceTop(double value) {
        int i = 0;
        for (int child = 1; child < count; child = 2 * i + 1) {
            if (child + 1 < count && upper[child + 1] > upper[child]) {
                child++;
            }
            if (upper[child] <= value) {
                break;
            }
            upper[i] = upper[child];
            i = child;
        }
        upper[i] = value;
    }
}
