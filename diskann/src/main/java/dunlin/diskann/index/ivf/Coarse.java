package dunlin.diskann.index.ivf;

/** The upper half of a double. It keeps the range that extreme vectors need, and six digits. */
final class Coarse {
    /** The most that it is off, as a share of the value. */
    static final double ERROR = 0x1p-20;

    private Coarse() {}

    static int of(double value) {
        return (int) (Double.doubleToRawLongBits(value) >> Integer.SIZE);
    }

    static double value(int coarse) {
        return Double.longBitsToDouble((long) coarse << Integer.SIZE);
    }
}
