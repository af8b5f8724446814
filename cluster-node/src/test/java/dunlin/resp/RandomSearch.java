package dunlin.resp;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;

/** A search over HTTP in sets that are alike, and what the {@link Model} says of its results. */
final class RandomSearch {
    private static final int NO_GROUPS = Integer.MAX_VALUE;

    private final List<String> keys;
    private final String metric;
    private final int[] query;
    private final Condition filter;
    private final int count;
    private final int groupLimit;
    private final double diversity;
    private final List<Match> matches = new ArrayList<>();

    private record Match(String key, String name, Model.Entry entry, double score) {}

    RandomSearch(Random random, Model model, List<String> keys) {
        Model.Contents first = model.set(keys.getFirst()).orElseThrow();
        this.keys = keys;
        metric = first.metric();
        query = random.ints(first.dimensions(), 0, 7).toArray();
        filter = Condition.draw(random);
        count = 1 + random.nextInt(12);
        groupLimit = random.nextInt(3) == 0 ? 1 + random.nextInt(2) : NO_GROUPS;
        diversity = groupLimit == NO_GROUPS && random.nextInt(3) == 0 ? random.nextInt(1, 5) / 4.0 : 0;
        for (String key : keys) {
            model.entries(key).forEach((name, entry) -> {
                if (filter.holds().test(entry)) {
                    matches.add(new Match(key, name, entry, Scores.of(metric, query, entry.vector())));
                }
            });
        }
        matches.sort(Comparator.comparingDouble(Match::score).reversed());
    }

    /** Of the request, with single quotes and no braces. */
    String fields() {
        return "'vector': " + Arrays.toString(query) + ", 'count': " + count
                + (filter.isAbsent() ? "" : ", 'filter': '" + filter.text() + "'")
                + (groupLimit == NO_GROUPS ? "" : ", 'groupBy': '.n', 'groupLimit': " + groupLimit)
                + (isDiverse() ? ", 'diversity': " + diversity + ", 'candidates': 200" : "");
    }

    boolean isDiverse() {
        return diversity > 0;
    }

    void checkFirstPage(JsonNode results) {
        if (isDiverse()) {
            checkDiverse(identify(results.valueStream().toList()));
        } else {
            checkRanks(results.valueStream().toList(), 0, count);
        }
    }

    /** For the results of all pages from an offset on. */
    void checkRest(List<JsonNode> results, int offset) {
        checkRanks(results, offset, Integer.MAX_VALUE);
    }

    /** Scores that differ only by rounding may come in either order, which changes no score at any rank. */
    private void checkRanks(List<JsonNode> results, int offset, int most) {
        List<Match> found = identify(results);
        List<Match> best =
                withinGroups(matches).stream().skip(offset).limit(most).toList();
        assertThat(found).hasSameSizeAs(best).isEqualTo(withinGroups(found));
        for (int rank = 0; rank < found.size(); rank++) {
            assertThat(found.get(rank).score()).isCloseTo(best.get(rank).score(), Scores.TOLERANCE);
        }
    }

    private void checkDiverse(List<Match> found) {
        assertThat(found).hasSize(Math.min(count, matches.size()));
        for (int rank = 0; rank < found.size(); rank++) {
            List<Match> earlier = found.subList(0, rank);
            double best = matches.stream()
                    .filter(match -> !earlier.contains(match))
                    .mapToDouble(match -> worth(match, earlier))
                    .max()
                    .orElseThrow();
            assertThat(worth(found.get(rank), earlier)).isCloseTo(best, Scores.TOLERANCE);
        }
    }

    private double worth(Match match, List<Match> earlier) {
        return earlier.stream()
                .mapToDouble(other ->
                        Scores.of(metric, match.entry().vector(), other.entry().vector()))
                .map(likeness -> (1 - diversity) * match.score() - diversity * likeness)
                .min()
                .orElse(match.score());
    }

    private List<Match> withinGroups(List<Match> ranked) {
        Map<Integer, Integer> sizes = new HashMap<>();
        return ranked.stream()
                .filter(match ->
                        match.entry().n() == null || sizes.merge(match.entry().n(), 1, Integer::sum) <= groupLimit)
                .toList();
    }

    private List<Match> identify(List<JsonNode> results) {
        List<Match> found = results.stream().map(this::identify).toList();
        assertThat(found).doesNotHaveDuplicates();
        return found;
    }

    private Match identify(JsonNode result) {
        String key = Objects.requireNonNullElse(result.path("set").textValue(), keys.getFirst());
        Match match = matches.stream()
                .filter(each -> each.key().equals(key)
                        && each.name().equals(result.path("id").asText()))
                .findFirst()
                .orElseThrow(() -> new AssertionError(result + " is no match"));
        assertThat(result.path("score").asDouble()).isCloseTo(match.score(), Scores.TOLERANCE);
        return match;
    }
}
