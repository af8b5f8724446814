package dunlin.diskann.filter.value;

import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** An array of {@link Numeric} values with no object for each. It is filled by its maker, and only read afterwards. */
public final class Numbers {
    private final double[] nearest;

    /** Null while all are 0, as they are unless a number has 16 digits or more. */
    private short @Nullable [] residues;

    public Numbers(int size) {
        nearest = new double[size];
    }

    /** The {@link Value#number} of each. */
    public static Numbers of(List<? extends Value> values) {
        var numbers = new Numbers(values.size());
        for (int i = 0; i < values.size(); i++) {
            numbers.set(i, values.get(i).number());
        }
        return numbers;
    }

    public static Numbers repeating(Numeric number, int size) {
        var numbers = new Numbers(size);
        Arrays.fill(numbers.nearest, number.nearest());
        if (number.residue() != 0) {
            Arrays.fill(numbers.residues(), number.residue());
        }
        return numbers;
    }

    public int size() {
        return nearest.length;
    }

    public boolean hasResidues() {
        return residues != null;
    }

    public double nearest(int index) {
        return nearest[index];
    }

    public short residue(int index) {
        return residues == null ? 0 : residues[index];
    }

    public Numeric at(int index) {
        return new Numeric(nearest[index], residue(index));
    }

    /** For an index that has not been set before. */
    public void set(int index, double number) {
        // Turns -0 into 0, as Numeric does.
        nearest[index] = number + 0.0;
    }

    public void set(int index, Numeric number) {
        nearest[index] = number.nearest();
        if (number.residue() != residue(index)) {
            residues()[index] = number.residue();
        }
    }

    /** The numbers at these indexes, and 0 where an index is negative or past the last that is given. */
    public Numbers gather(short[] indexes, int size) {
        var gathered = new Numbers(size);
        int given = Math.min(size, indexes.length);
        for (int i = 0; i < given; i++) {
            gathered.nearest[i] = indexes[i] >= 0 ? nearest[indexes[i]] : 0;
        }
        for (int i = 0; residues != null && i < given; i++) {
            gathered.residues()[i] = indexes[i] >= 0 ? residues[indexes[i]] : 0;
        }
        return gathered;
    }

    /** How many are less than the bound, which none is if it is NaN. They must be sorted, with any NaN last. */
    int countBelow(Numeric bound, boolean orEqual) {
        int residueAbove = bound.residue() + (orEqual ? 1 : 0);
        int low = 0;
        int high = nearest.length;
        while (low < high) {
            int middle = (low + high) >>> 1;
            double found = nearest[middle];
            if (found < bound.nearest() || (found == bound.nearest() && residue(middle) < residueAbove)) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }

    /** They must be sorted. NaN is never found. */
    public boolean has(Numeric number) {
        int index = countBelow(number, false);
        return index < nearest.length && nearest[index] == number.nearest() && residue(index) == number.residue();
    }

    public long memoryBytes() {
        return (long) nearest.length * (Double.BYTES + (residues == null ? 0 : Short.BYTES));
    }

    private short[] residues() {
        if (residues == null) {
            residues = new short[nearest.length];
        }
        return residues;
    }
}
