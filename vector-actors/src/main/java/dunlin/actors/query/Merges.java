package dunlin.actors.query;

import dunlin.diskann.Bytes;
import dunlin.diskann.Element;
import dunlin.diskann.Facet;
import dunlin.diskann.Hit;
import dunlin.diskann.TextStatistics;
import dunlin.service.Read;
import dunlin.service.SetInfo;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Function;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** Puts together what several partitions or sets have answered to one read. {@link SearchMerge} does it for searches. */
final class Merges {
    private Merges() {}

    /** Each part must have all its values, since one that is rare in a part may be frequent overall. */
    static List<Facet> mostFrequent(List<List<Facet>> parts, int limit) {
        Map<Facet, Long> counts = new HashMap<>();
        parts.forEach(part -> part.forEach(facet -> counts.merge(facet.withCount(0), facet.count(), Long::sum)));
        return counts.entrySet().stream()
                .map(entry -> entry.getKey().withCount(entry.getValue()))
                .sorted(Facet.MOST_FREQUENT_FIRST)
                .limit(limit)
                .toList();
    }

    static Read.Rankings best(List<Read.Rankings> parts, int count) {
        return new Read.Rankings(
                best(parts, Read.Rankings::byVector, count), best(parts, Read.Rankings::byText, count));
    }

    private static List<Hit> best(List<Read.Rankings> parts, Function<Read.Rankings, List<Hit>> side, int count) {
        return parts.stream()
                .map(side)
                .flatMap(List::stream)
                .sorted(Hit.BEST_FIRST)
                .limit(count)
                .toList();
    }

    static TextStatistics sum(List<TextStatistics> parts) {
        return parts.stream().reduce(TextStatistics::plus).orElseThrow();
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
