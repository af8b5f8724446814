package dunlin.diskann.search;

import dunlin.diskann.memory.SlotList;
import java.util.Arrays;

/**
 * The slots that may be among the closest, given estimates and their errors. Only these have their full vectors read.
 * For one thread, and reused.
 */
final class Shortlist {
    private final SlotList slots = new SlotList();

    /** For each slot, the least that its distance may be. */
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
        slots.clear();
    }

    /** A distance that enough slots are known to be within. */
    double threshold() {
        return upper[0];
    }

    void offer(int slot, double estimate, double error) {
        if (estimate - error <= upper[0]) {
            add(slot, estimate - error);
            if (estimate + error < upper[0]) {
                replaceTop(estimate + error);
            }
        }
    }

    /** Lists a slot whose distance has no estimate. */
    void include(int slot) {
        add(slot, Double.NEGATIVE_INFINITY);
    }

    /** The slots that the final threshold does not rule out. */
    SlotList finish() {
        int kept = 0;
        for (int i = 0; i < slots.size(); i++) {
            if (lower[i] <= upper[0]) {
                slots.set(kept++, slots.get(i));
            }
        }
        slots.truncate(kept);
        return slots;
    }

    private void add(int slot, double least) {
        if (slots.size() == lower.length) {
            lower = Arrays.copyOf(lower, lower.length * 2);
        }
        lower[slots.size()] = least;
        slots.add(slot);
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
