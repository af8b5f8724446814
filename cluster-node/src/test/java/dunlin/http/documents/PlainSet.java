package dunlin.http.documents;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dunlin.http.Answer;
import dunlin.http.Api;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** A set of documents in a map, and its rankings worked out the slow way. Its metric is L2. */
final class PlainSet {
    static final String TEXT_FIELDS = "['body', 'notes.title']";

    final TreeMap<String, Entry> entries = new TreeMap<>();

    /** The attributes are a null node if there are none. */
    record Entry(List<Double> vector, JsonNode attributes, long version) {}

    /** The ids that the {@code ids}, {@code where} and {@code filter} of a request choose, in order. */
    List<String> chosen(JsonNode request) {
        return entries.keySet().stream()
                .filter(id -> {
                    JsonNode attributes = entries.get(id).attributes;
                    JsonNode doc = attributes.path("doc");
                    return (!request.has("ids")
                                    || request.get("ids")
                                            .valueStream()
                                            .anyMatch(name -> name.asText().equals(id)))
                            && (!request.has("where") || PlainConditions.holds(request.get("where"), id, attributes))
                            && (!request.has("filter")
                                    || (doc.isNumber()
                                            && doc.asInt()
                                                    < boundOf(request.get("filter")
                                                            .asText())));
                })
                .toList();
    }

    static String filterBelow(int bound) {
        return ".doc < " + bound;
    }

    private static int boundOf(String filter) {
        return Integer.parseInt(filter.substring(filter.lastIndexOf(' ') + 1));
    }

    long put(String id, List<Double> vector, JsonNode attributes) {
        long version = entries.containsKey(id) ? entries.get(id).version + 1 : 1;
        entries.put(id, new Entry(vector, attributes, version));
        return version;
    }

    long merge(String id, JsonNode patch) {
        return put(id, entries.get(id).vector, merged(entries.get(id).attributes, patch));
    }

    private static JsonNode merged(JsonNode target, JsonNode patch) {
        if (!patch.isObject()) {
            return patch;
        }
        ObjectNode result = target.isObject() ? target.deepCopy() : RandomDocuments.object();
        patch.forEachEntry((key, value) -> {
            if (value.isNull()) {
                result.remove(key);
            } else {
                result.set(key, merged(result.path(key), value));
            }
        });
        return result;
    }

    Map<String, Double> byVector(List<Double> query, List<String> among) {
        return among.stream()
                .collect(Collectors.toMap(
                        id -> id,
                        id -> 1
                                / (1
                                        + Math.sqrt(IntStream.range(0, query.size())
                                                .mapToDouble(i -> Math.pow(
                                                        query.get(i)
                                                                - entries.get(id)
                                                                        .vector
                                                                        .get(i),
                                                        2))
                                                .sum()))));
    }

    Map<String, Double> byText(String query, List<String> among) {
        Map<String, List<String>> texts = new HashMap<>();
        entries.forEach((id, entry) -> texts.put(
                id,
                Answer.parse(Api.json(TEXT_FIELDS))
                        .valueStream()
                        .flatMap(field -> PlainConditions.values(entry.attributes, field))
                        .filter(JsonNode::isTextual)
                        .flatMap(text -> PlainConditions.words(text.asText()).stream())
                        .toList()));
        texts.values().removeIf(List::isEmpty);
        double usual = texts.values().stream().mapToInt(List::size).average().orElse(0);
        Map<String, Double> scores = new HashMap<>();
        for (String word : PlainConditions.words(query)) {
            List<String> having = texts.keySet().stream()
                    .filter(id -> texts.get(id).contains(word))
                    .toList();
            double idf = Math.log((texts.size() + 1) / (having.size() + 0.5));
            for (String id : having) {
                int times = Collections.frequency(texts.get(id), word);
                scores.merge(
                        id, idf * times / (times + 0.3 + 0.9 * texts.get(id).size() / usual), Double::sum);
            }
        }
        scores.keySet().retainAll(Set.copyOf(among));
        return scores;
    }

    /** What one side of a hybrid search adds to each score: by rank, or with a weight by its scaled score. */
    static Map<String, Double> shares(Map<String, Double> side, int candidates, OptionalDouble weight) {
        List<String> best = ranked(side).stream().limit(candidates).toList();
        Map<String, Double> shares = new HashMap<>();
        for (String id : best) {
            double least = side.get(best.getLast());
            double range = side.get(best.getFirst()) - least;
            shares.put(
                    id,
                    weight.isEmpty()
                            ? 1.0 / (61 + best.indexOf(id))
                            : weight.getAsDouble() * (range < 1e-10 ? 1 : (side.get(id) - least) / range));
        }
        return shares;
    }

    /** Scores that differ only by the order of a sum are ties. */
    static List<String> ranked(Map<String, Double> scores) {
        return scores.keySet().stream()
                .sorted(Comparator.<String>comparingLong(id -> -Math.round(1e9 * scores.get(id)))
                        .thenComparing(id -> id))
                .toList();
    }
}
