package dunlin.diskann.index.ivf;

/** The upper half of a double. It keeps the range that extreme vectors need, and six digits. */
final class Coarse {

    private Coarse() {}

    static int of(double value) {
        return (int) (Double.doubleToRawLongBits(value) >> Integer.SIZE);
    }

    static double value(int coarse) {
        return Double.longBitsToDouble((long) coarse << Integer.SIZE);
    }
}
