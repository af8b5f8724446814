package dunlin.http.documents;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.Random;
import java.util.stream.IntStream;

/** One search of any kind, and what a {@link PlainSet} makes of it. */
final class RandomDocumentSearch {
    final ObjectNode request;

    private final PlainSet model;
    private final Map<String, Double> scores;
    private final List<String> expected;

    /** @param request has the conditions, and gets the rest */
    RandomDocumentSearch(Random random, RandomDocuments draw, PlainSet model, ObjectNode request) {
        this.request = request;
        this.model = model;
        List<String> among = new ArrayList<>(model.chosen(request));
        request.put("count", 1 + random.nextInt(15));
        int kind = random.nextInt(3);
        Map<String, Double> byVector = kind == 0 ? Map.of() : model.byVector(vector(random, among), among);
        Map<String, Double> byText = kind == 1
                ? Map.of()
                : model.byText(request.put("text", draw.text(4)).get("text").asText(), among);
        scores = kind == 2 ? fused(random, byVector, byText) : new HashMap<>(kind == 0 ? byText : byVector);
        if (random.nextInt(4) == 0 && !scores.isEmpty()) {
            double least = scores.get(PlainSet.ranked(scores).get(random.nextInt(scores.size()))) - 1e-7;
            request.put("minScore", least);
            scores.values().removeIf(score -> score < least);
        }
        int groupLimit = random.nextInt(4) == 0 ? 1 + random.nextInt(2) : RandomDocuments.IDS;
        if (groupLimit < RandomDocuments.IDS) {
            request.put("groupBy", "doc").put("groupLimit", groupLimit);
        }
        Map<JsonNode, Integer> groups = new HashMap<>();
        expected = PlainSet.ranked(scores).stream()
                .filter(id -> !attributes(id).has("doc")
                        || groups.merge(attributes(id).get("doc"), 1, Integer::sum) <= groupLimit)
                .toList();
        if (random.nextBoolean()) {
            request.putArray("fields").add("doc").add("nothing");
        }
    }

    /** They must be the first so many. */
    void check(List<JsonNode> results, int wanted) {
        assertThat(results)
                .map(result -> result.get("id").asText())
                .isEqualTo(expected.stream().limit(wanted).toList());
        for (JsonNode result : results) {
            String id = result.get("id").asText();
            assertThat(result.get("score").asDouble()).isCloseTo(scores.get(id), within(1e-9));
            JsonNode all = attributes(id);
            assertThat(result.get("attributes"))
                    .isEqualTo(
                            !request.has("fields")
                                    ? null
                                    : all.isNull()
                                            ? all
                                            : all.<ObjectNode>deepCopy().retain("doc"));
        }
    }

    private JsonNode attributes(String id) {
        return model.entries.get(id).attributes();
    }

    /** Examples leave the elements that may be found. Their means are exact in float32. */
    private List<Double> vector(Random random, List<String> among) {
        List<String> ids = List.copyOf(model.entries.keySet());
        List<String> three = random.ints(3, 0, ids.size()).mapToObj(ids::get).toList();
        List<List<Double>> vectors =
                three.stream().map(id -> model.entries.get(id).vector()).toList();
        switch (random.nextInt(4)) {
            case 0 -> request.put("element", three.getFirst());
            case 1 -> {
                boolean away = random.nextBoolean();
                request.putArray("like").add(three.get(0)).add(three.get(1));
                three.subList(2, away ? 3 : 2).forEach(request.putArray("unlike")::add);
                among.removeAll(three.subList(0, away ? 3 : 2));
                return IntStream.range(0, vectors.getFirst().size())
                        .mapToObj(i -> {
                            double mean =
                                    (vectors.get(0).get(i) + vectors.get(1).get(i)) / 2;
                            return away ? 2 * mean - vectors.get(2).get(i) : mean;
                        })
                        .toList();
            }
            default -> vectors.getFirst().forEach(request.putArray("vector")::add);
        }
        return vectors.getFirst();
    }

    private Map<String, Double> fused(Random random, Map<String, Double> byVector, Map<String, Double> byText) {
        int candidates = 1 + random.nextInt(60);
        request.put("candidates", candidates);
        OptionalDouble weight = random.nextBoolean() ? OptionalDouble.of(random.nextDouble()) : OptionalDouble.empty();
        weight.ifPresent(given -> request.putObject("fusion").put("textWeight", given));
        Map<String, Double> sums = PlainSet.shares(byText, candidates, weight);
        PlainSet.shares(
                        byVector,
                        candidates,
                        weight.stream().map(given -> 1 - given).findFirst())
                .forEach((id, share) -> sums.merge(id, share, Double::sum));
        return sums;
    }
}
