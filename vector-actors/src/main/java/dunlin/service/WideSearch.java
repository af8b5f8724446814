package dunlin.service;

import dunlin.diskann.Hit;
import dunlin.diskann.Metric;
import dunlin.persistence.SetKey;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;

/**
 * Several searches, each over all the elements of several sets. A search by element takes its vector from the first of
 * the sets that has it.
 *
 * <p>A refusal that is due to one of the sets has the field {@code sets}, and its position. Any other position is that
 * of a search.
 *
 * @param anyCopy whether replicas may answer
 * @param patience if present, a set or a partition that fails or takes longer is left out, unless all do
 */
public record WideSearch(List<SetKey> sets, List<Read.Search> searches, boolean anyCopy, Optional<Duration> patience) {
    /** For each search, its results, best first. */
    public record Answer(List<List<Found>> results, Metric metric, List<Missing> missing) {}

    /** A hit, and the position of its set. */
    public record Found(int set, Hit hit) {
        public static final Comparator<Found> BEST_FIRST =
                Comparator.comparing(Found::hit, Hit.BEST_FIRST).thenComparingInt(Found::set);
    }

    /** What was left out: a partition of the set at this position, or all of it. */
    public record Missing(int set, OptionalInt partition) {}
}
