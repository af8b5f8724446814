package dunlin.persistence.format;

import java.util.Comparator;

/** Names a page within a set: the generation that wrote it, and its {@link PageTable#number}. */
public record PageKey(int generation, long number) implements Comparable<PageKey> {
    private static final Comparator<PageKey> ORDER =
            Comparator.comparingLong(PageKey::number).thenComparingInt(PageKey::generation);

    /** In the order in which a load wants them. */
    @Override
    public int compareTo(PageKey other) {
        return ORDER.compare(this, other);
    }
}
