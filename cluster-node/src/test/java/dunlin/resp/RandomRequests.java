package dunlin.resp;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dunlin.http.Answer;
import dunlin.http.Api;
import java.net.URLEncoder;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Draws requests for what only HTTP offers, applies each to a {@link Model}, and checks its reply. */
final class RandomRequests {
    /** The kinds that have been checked. */
    final Set<Kind> seen = EnumSet.noneOf(Kind.class);

    private final Random random;
    private final Model model;
    private String last = "";

    enum Kind {
        EXPIRY,
        RENEWAL,
        DELETE_BY_FILTER,
        MANY_QUERIES,
        PAGES,
        SEVERAL_SETS,
        UNLIKE_SETS,
        BAD_VALUE
    }

    RandomRequests(Random random, Model model) {
        this.random = random;
        this.model = model;
    }

    /** The last request, and its reply. */
    @Override
    public String toString() {
        return last;
    }

    void next(Api api) {
        List<String> keys = RandomCommands.KEYS.stream()
                .filter(key -> model.set(key).isPresent())
                .toList();
        if (keys.isEmpty()) {
            return;
        }
        String key = keys.get(random.nextInt(keys.size()));
        switch (random.nextInt(12)) {
            case 0, 1, 2, 3 -> changeExpiry(api, key);
            case 4 -> deleteByFilter(api, key);
            case 5 -> sendBadValue(api, key);
            case 6 -> searchUnlike(api, key, keys);
            case 7, 8 -> search(api, List.of(key));
            default ->
                search(api, keys.stream().filter(other -> isAlike(key, other)).toList());
        }
    }

    /** Compares the name and the expiry of every element. */
    void checkExpiries(Api api, String key) {
        if (model.set(key).isPresent()) {
            assertThat(send(api, "GET", path(key) + "/elements", "")
                            .ok()
                            .path("elements")
                            .valueStream())
                    .map(element -> element.path("id").asText() + " " + seconds(element.path("expiresAt")))
                    .containsExactlyElementsOf(model.entries(key).entrySet().stream()
                            .map(entry ->
                                    entry.getKey() + " " + entry.getValue().expiresAt())
                            .toList());
        }
    }

    /** A set whose last element has expired goes when that is removed, which the model cannot time. So one stays. */
    private void changeExpiry(Api api, String key) {
        Map<String, Model.Entry> entries = model.entries(key);
        String name = List.copyOf(entries.keySet()).get(random.nextInt(entries.size()));
        Model.Entry entry = entries.get(name);
        int roll = random.nextInt(entries.size() > 1 ? 5 : 3);
        long time = roll == 0 ? Model.NEVER : 4_000_000_000L + random.nextInt(9);
        String expiry = switch (roll) {
            case 0 -> "'ttlSeconds': null";
            case 1, 2 -> "'expiresAt': '" + Instant.ofEpochSecond(time) + "'";
            case 3 -> "'expiresAt': '2001-01-01T00:00:00Z'";
            default -> "'ttlSeconds': 0.001";
        };
        String element = path(key) + "/elements/" + name;
        Answer answer = random.nextBoolean()
                ? send(api, "PATCH", element, expiry)
                : send(api, "PUT", element, expiry + ", 'vector': " + Arrays.toString(entry.vector()));
        assertThat(answer.ok().path("created").asBoolean()).isFalse();
        if (roll < 3) {
            entries.put(name, new Model.Entry(entry.vector(), entry.n(), time));
            seen.add(Kind.RENEWAL);
        } else {
            entries.remove(name);
            long over = System.currentTimeMillis() + 1;
            while (System.currentTimeMillis() <= over) {
                Thread.onSpinWait();
            }
            seen.add(Kind.EXPIRY);
        }
        checkExpiries(api, key);
    }

    private void deleteByFilter(Api api, String key) {
        Condition filter = Condition.drawPresent(random);
        List<String> names = model.entries(key).keySet().stream()
                .filter(name -> filter.holds().test(model.entries(key).get(name)))
                .toList();
        names.forEach(name -> model.remove(key, name));
        send(api, "POST", path(key) + "/delete", "'filter': '" + filter.text() + "'")
                .is("{'removed': " + names.size() + "}");
        seen.add(Kind.DELETE_BY_FILTER);
    }

    private void sendBadValue(Api api, String key) {
        String element = path(key) + "/elements/e" + random.nextInt(RandomCommands.NAMES);
        Answer answer = switch (random.nextInt(3)) {
            case 0 -> send(api, "PUT", path(key), "'dimensions': 3, 'partitions': 0");
            case 1 -> send(api, "PATCH", element, "'ttlSeconds': -1");
            default -> send(api, "POST", path(key) + "/delete", "'filter': ''");
        };
        assertThat(answer.status()).isEqualTo(400);
        seen.add(Kind.BAD_VALUE);
    }

    private void search(Api api, List<String> keys) {
        String route = keys.size() == 1 ? path(keys.getFirst()) + "/search" : "/v1/search";
        String sets = keys.size() == 1 ? "" : sets(keys);
        List<RandomSearch> searches = Stream.generate(() -> new RandomSearch(random, model, keys))
                .limit(1 + random.nextInt(3))
                .toList();
        if (searches.size() == 1 && !searches.getFirst().isDiverse()) {
            page(api, route, sets, searches.getFirst());
        } else {
            String queries =
                    searches.stream().map(RandomSearch::fields).collect(Collectors.joining("}, {", "[{", "}]"));
            JsonNode answers = send(api, "POST", route, sets + "'queries': " + queries)
                    .ok()
                    .path("queries");
            assertThat(answers).hasSameSizeAs(searches);
            for (int i = 0; i < searches.size(); i++) {
                searches.get(i).checkFirstPage(answers.get(i).path("results"));
            }
            seen.add(Kind.MANY_QUERIES);
        }
        if (keys.size() > 1) {
            seen.add(Kind.SEVERAL_SETS);
        }
    }

    private void page(Api api, String route, String sets, RandomSearch search) {
        int offset = random.nextInt(4);
        List<JsonNode> results = new ArrayList<>();
        for (String start = "'offset': " + offset; start != null; ) {
            JsonNode page = send(api, "POST", route, sets + search.fields() + ", " + start)
                    .ok();
            page.path("results").forEach(results::add);
            start = page.hasNonNull("next") ? "'after': " + page.path("next") : null;
        }
        search.checkRest(results, offset);
        seen.add(Kind.PAGES);
    }

    private void searchUnlike(Api api, String key, List<String> keys) {
        keys.stream().filter(other -> !isAlike(key, other)).findFirst().ifPresent(other -> {
            String fields = new RandomSearch(random, model, List.of(key)).fields();
            Answer answer = send(api, "POST", "/v1/search", sets(List.of(key, other)) + fields);
            assertThat(answer.status()).isBetween(400, 422);
            assertThat(answer.json().path("field").asText()).isEqualTo("sets[1]");
            seen.add(Kind.UNLIKE_SETS);
        });
    }

    private boolean isAlike(String key, String other) {
        return model.dimensions(key).equals(model.dimensions(other))
                && model.set(key)
                        .map(Model.Contents::metric)
                        .equals(model.set(other).map(Model.Contents::metric));
    }

    private Answer send(Api api, String method, String path, String fields) {
        last = method + " " + path + " " + fields;
        Answer answer = api.send(method, path + "?db=" + model.database(), fields.isEmpty() ? "" : "{" + fields + "}");
        last += " gave " + answer.text();
        return answer;
    }

    private static long seconds(JsonNode time) {
        return time.isTextual() ? Instant.parse(time.asText()).getEpochSecond() : Model.NEVER;
    }

    private static String sets(List<String> keys) {
        return keys.stream().collect(Collectors.joining("', '", "'sets': ['", "'], "));
    }

    private static String path(String key) {
        return "/v1/sets/" + URLEncoder.encode(key, UTF_8);
    }
}
