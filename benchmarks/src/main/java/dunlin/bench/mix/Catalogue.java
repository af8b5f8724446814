package dunlin.bench.mix;

import dunlin.bench.data.Blend;
import dunlin.bench.data.Table;
import dunlin.bench.data.Vectors;
import java.util.SplittableRandom;

/** The products of the everyday benchmark. Each is named by its row, and has a tenant and a price that are random. */
final class Catalogue implements Vectors {
    static final int TENANTS = 1000;
    static final int PRICES = 100_000;

    /** How many further vectors there are for writes, which then go round. */
    private static final int SPARE = 200_000;

    private final Table real;
    private final Blend made;
    private final int size;

    Catalogue(Table real, int size) {
        this.real = real;
        this.size = size;
        made = new Blend(real, Math.max(0, size - real.size()) + SPARE);
    }

    @Override
    public int size() {
        return size;
    }

    @Override
    public int dimensions() {
        return real.dimensions();
    }

    @Override
    public float[] row(int index) {
        return index < real.size() ? real.row(index) : made.row(index - real.size());
    }

    /** A vector that is not among the rows. */
    float[] spare(int number) {
        return made.row(made.size() - 1 - number % SPARE);
    }

    static String tenant(int row) {
        return "t" + new SplittableRandom(row).nextInt(TENANTS);
    }

    static int price(int row) {
        return new SplittableRandom(~row).nextInt(PRICES);
    }
}
