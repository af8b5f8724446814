package dunlin.actors.query;

import static java.util.Objects.requireNonNull;

import dunlin.diskann.Bytes;
import dunlin.diskann.Element;
import dunlin.diskann.Hit;
import dunlin.diskann.Revision;
import dunlin.diskann.SearchOptions;
import dunlin.diskann.filter.Grouping;
import dunlin.service.Read;
import dunlin.service.SetInfo;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Function;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** Puts together what several partitions or sets have answered to one read. */
final class Merges {
    private Merges() {}

    /** The best of each group overall are among the best of that group in each part, so groups are simply counted again. */
    static <T> List<T> best(List<List<T>> parts, Comparator<T> order, Function<T, Hit> hit, SearchOptions options) {
        Grouping grouping = options.grouping();
        Grouping.Tally tally = grouping == null ? null : grouping.tally();
        Stream<T> ranked = parts.stream().flatMap(List::stream).sorted(order);
        Function<T, Revision> revision =
                hit.andThen(found -> requireNonNull(found.element().revision()));
        return ranked.filter(found ->
                        tally == null || tally.admit(revision.apply(found).attributes()))
                .limit(options.count())
                .toList();
    }

    static List<Element> first(List<List<Element>> parts, int limit) {
        Stream<Element> all = parts.stream().flatMap(List::stream);
        return all.sorted(Comparator.comparing(Element::name)).limit(limit).toList();
    }

    /**
     * Draws as if from one set, so that each element is as likely as any other.
     *
     * @param shuffled for each partition, different names in random order: as many as are wanted, or all that it has
     */
    static List<Bytes> sample(List<List<Bytes>> shuffled, List<SetInfo> partitions, Read.Sample sample) {
        long[] sizes = new long[shuffled.size()];
        // A write may have come between the two reads of a partition.
        for (int part = 0; part < sizes.length; part++) {
            int drawn = shuffled.get(part).size();
            sizes[part] = drawn < sample.count()
                    ? drawn
                    : Math.max(drawn, partitions.get(part).size());
        }
        long total = LongStream.of(sizes).sum();
        int[] seen = new int[sizes.length];
        List<Bytes> names = new ArrayList<>();
        while (names.size() < sample.count() && total > 0) {
            long rank = ThreadLocalRandom.current().nextLong(total);
            int part = 0;
            while (rank >= sizes[part]) {
                rank -= sizes[part++];
            }
            names.add(shuffled.get(part).get(sample.repeats() && rank < seen[part] ? (int) rank : seen[part]++));
            if (!sample.repeats()) {
                sizes[part]--;
                total--;
            }
        }
        return names;
    }
}
