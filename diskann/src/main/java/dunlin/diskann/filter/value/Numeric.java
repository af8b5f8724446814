package dunlin.diskann.filter.value;

/**
 * A double, or an integer of either sign whose magnitude fits 64 bits.
 *
 * <p>Both have one form: the nearest double, and what rounding left over. Rounding keeps order, so two numbers compare
 * exactly by those two parts in turn, and a column of ordinary numbers is a plain array of doubles. Each number has
 * only one such form, so 12 equals 12.0 and there is no negative zero.
 *
 * @param residue the number less {@code nearest}; 0 for all but the integers that no double holds
 */
public record Numeric(double nearest, short residue) implements Value, Comparable<Numeric> {
    static final Numeric ZERO = of(0);
    static final Numeric ONE = of(1);
    public static final Numeric NAN = of(Double.NaN);

    public Numeric {
        // Turns -0 into 0.
        nearest += 0.0;
    }

    public static Numeric of(double number) {
        return new Numeric(number, (short) 0);
    }

    /** The magnitude is unsigned. */
    static Numeric integer(boolean negative, long magnitude) {
        // The last bit joins its neighbour before the halving, so that it still breaks a tie in the rounding.
        double nearest = magnitude >= 0 ? (double) magnitude : 2.0 * (double) ((magnitude >>> 1) | (magnitude & 1));
        long residue = magnitude - lowBits(nearest);
        return negative ? new Numeric(-nearest, (short) -residue) : new Numeric(nearest, (short) residue);
    }

    /** Reads a well-formed decimal. One with a point or an exponent is a double, as it was to the program that wrote it. */
    public static Numeric parse(String decimal) {
        boolean signed = decimal.startsWith("-") || decimal.startsWith("+");
        return restore(Double.parseDouble(decimal), signed ? decimal.substring(1) : decimal, 10);
    }

    /** The number that was {@code rounded} from these digits: exact if they are those of an integer that fits. */
    static Numeric restore(double rounded, String digits, int radix) {
        if (!mayBeRoundedInteger(rounded) || !digits.chars().allMatch(digit -> Character.digit(digit, radix) >= 0)) {
            return of(rounded);
        }
        try {
            return integer(rounded < 0, Long.parseUnsignedLong(digits, radix));
        } catch (NumberFormatException pastTheLargest) {
            return of(rounded);
        }
    }

    /** Whether the double is where doubles skip integers, and 64 bits do not. */
    static boolean mayBeRoundedInteger(double number) {
        return Math.abs(number) >= 0x1p53 && Math.abs(number) <= 0x1p64;
    }

    /** A spelling that {@link #parse} reads as the same number. It must not be NaN. */
    public String toJson() {
        if (isInteger()) {
            return (isNegative() ? "-" : "") + Long.toUnsignedString(magnitude());
        }
        return Double.isInfinite(nearest) ? (isNegative() ? "-1e999" : "1e999") : Double.toString(nearest);
    }

    public boolean isNaN() {
        return Double.isNaN(nearest);
    }

    /** Whether it is whole, with a magnitude that fits 64 bits. */
    boolean isInteger() {
        return residue != 0 || (nearest == Math.rint(nearest) && Math.abs(nearest) < 0x1p64);
    }

    boolean isNegative() {
        return nearest < 0;
    }

    /** Of an {@linkplain #isInteger integer}, unsigned. */
    long magnitude() {
        return isNegative() ? lowBits(-nearest) - residue : lowBits(nearest) + residue;
    }

    @Override
    public Numeric number() {
        return this;
    }

    @Override
    public boolean isTrue() {
        return nearest != 0 && !isNaN();
    }

    /** NaN comes last, and equals itself. */
    @Override
    public int compareTo(Numeric other) {
        int order = Double.compare(nearest, other.nearest);
        return order != 0 ? order : Short.compare(residue, other.residue);
    }

    /** The low 64 bits of a whole number from 0 to 2^64. A cast alone would stop at the largest signed long. */
    private static long lowBits(double whole) {
        return (long) (whole < 0x1p63 ? whole : whole - 0x1p64);
    }
}
