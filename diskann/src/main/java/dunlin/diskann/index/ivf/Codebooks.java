package dunlin.diskann.index.ivf;

import static java.util.Objects.requireNonNull;

import dunlin.diskann.memory.Memory;
import dunlin.diskann.memory.Region;
import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A set's present codebook and the one before, which lists use until they are coded again. They are kept in the metadata
 * namespace, after the part of the elements. It belongs to the writer.
 */
final class Codebooks {
    private static final int GENERATION = 20;
    private static final int TRAINING_DUE = 24;
    private static final int BOOKS = 32;

    /** The adds until the next training. */
    long trainingDue;

    private final Shape shape;
    private final Region region;

    /** By the parity of their generations. */
    private final @Nullable Codebook[] books = new Codebook[2];

    private int generation;

    Codebooks(Shape shape, Region region) {
        this.shape = shape;
        this.region = region;
        if (region.length() < offset(books.length)) {
            region.grow(offset(books.length)).run();
        }
        generation = Memory.getInt(region.address() + GENERATION);
        trainingDue = Memory.getLong(region.address() + TRAINING_DUE);
        for (int each = Math.max(1, generation - 1); each <= generation; each++) {
            long at = region.address() + offset(each % 2);
            double[] values = IntStream.range(0, doubles())
                    .mapToDouble(i -> Memory.getDouble(at + (long) i * Double.BYTES))
                    .toArray();
            int words = 1 + shape.dimensions();
            books[each % 2] = new Codebook(
                    shape,
                    each,
                    Arrays.copyOfRange(values, 1, words),
                    Arrays.copyOfRange(values, words, values.length),
                    values[0]);
        }
    }

    /** That of the present one, or 0 before the first training. */
    int generation() {
        return generation;
    }

    Codebook get(int wanted) {
        return requireNonNull(books[wanted % 2]);
    }

    /** No list may still use the one before the present. */
    void add(Codebook next) {
        generation = next.generation;
        books[generation % 2] = next;
    }

    void save() {
        region.willWrite(0, region.length());
        Memory.putInt(region.address() + GENERATION, generation);
        Memory.putLong(region.address() + TRAINING_DUE, trainingDue);
        for (int each = Math.max(1, generation - 1); each <= generation; each++) {
            Codebook book = get(each);
            double[] values = Stream.of(new double[] {book.distortion}, book.anchor, book.words)
                    .flatMapToDouble(Arrays::stream)
                    .toArray();
            for (int i = 0; i < values.length; i++) {
                Memory.putDouble(region.address() + offset(each % 2) + (long) i * Double.BYTES, values[i]);
            }
        }
    }

    private int doubles() {
        return 1 + shape.dimensions() + Codebook.WORDS * shape.width();
    }

    private long offset(int place) {
        return BOOKS + (long) place * doubles() * Double.BYTES;
    }
}
