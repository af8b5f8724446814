package dunlin.release;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.Gatherers;
import java.util.stream.IntStream;

/** Writes sets of every kind that the release can store. */
final class Sample {
    static final int DIMENSIONS = 32;

    private static final int BATCH = 500;
    private static final int SMALL = 60;
    private static final String A_DAY = "'ttlSeconds': 86400";

    private final List<Kind> kinds = new ArrayList<>();
    private final Random random = new Random(1);
    private int rounds;

    /** @param path of the set, with a {@code %s} where a route goes on */
    private record Kind(String path, String settings, int size) {
        String route(String rest) {
            return "/v1/sets/" + path.replace("%s", rest);
        }
    }

    /** @param large the size of the sets that are searched through their graphs, which takes over 1,000 elements */
    Sample(int large) {
        List<String> metrics = List.of("cosine", "l2", "ip", "cosine_normalized");
        List<String> quantizers = List.of("q8", "xpreq8", "noquant", "bin");
        for (String quantizer : quantizers) {
            for (String metric : metrics) {
                boolean isLarge = quantizers.indexOf(quantizer) == metrics.indexOf(metric);
                String settings = "'quantization': '%s', 'metric': '%s'".formatted(quantizer, metric);
                kinds.add(new Kind(quantizer + "-" + metric + "%s", settings, isLarge ? large : SMALL));
            }
            kinds.add(new Kind(
                    "flat-" + quantizer + "%s", "'index': 'flat', 'quantization': '" + quantizer + "'", SMALL));
        }
        kinds.add(new Kind("partitioned%s", "'partitions': 3, 'replicas': 2", large));
        kinds.add(new Kind("reduced%s", "'reduce': 12, 'm': 8, 'ef': 60, 'replicas': 0", SMALL));
        kinds.add(new Kind("expiring%s", A_DAY, SMALL));
        kinds.add(new Kind("expiring%s?db=7", "'partitions': 2, " + A_DAY, SMALL));
        kinds.add(new Kind("%FF%00%7Btag%7D%s?db=14", "'metric': 'l2'", SMALL));
        kinds.add(new Kind("empty%s", "'m': 4", 0));
    }

    void create(Node node) {
        Http http = node.http();
        for (Kind kind : kinds) {
            http.call("PUT", kind.route(""), "{'dimensions': %d, %s}".formatted(DIMENSIONS, kind.settings()));
            store(http, kind, IntStream.range(0, kind.size()), this::element);
        }
        try (var resp = node.process().jedis()) {
            resp.vadd("by-vadd", new float[DIMENSIONS], "zero");
            resp.vsetattr("by-vadd", "zero", "attributes that are not JSON");
        }
        http.call("PUT", "/v1/sets/q8-l2/elements/%FF%00", "{'vector': " + vector(random) + "}");
    }

    /** Overwrites, adds and removes elements, and deletes a set and makes it again. Each call picks other elements. */
    void change(Node node) {
        Http http = node.http();
        int round = ++rounds;
        for (Kind kind : kinds) {
            if (kind.size() > 0) {
                int added = kind.size() + round * 10;
                store(
                        http,
                        kind,
                        IntStream.concat(every(7, round, kind), IntStream.range(added, added + 10)),
                        this::element);
                http.call(
                        "POST",
                        kind.route("/delete"),
                        "{'ids': " + list(every(11, round, kind), i -> "'e" + i + "'") + "}");
                http.call(
                        "PATCH",
                        kind.route("/elements/e" + added),
                        "{'attributes': {'round': " + round + "}, " + A_DAY + "}");
                http.call("PATCH", kind.route("/elements/e" + (added + 1)), "{'attributes': null, 'ttlSeconds': null}");
            }
        }
        for (String set : List.of("deleted", "made-again")) {
            http.call("PUT", "/v1/sets/" + set + "/elements/old", "{'vector': " + vector(random) + "}");
            http.call("DELETE", "/v1/sets/" + set, "");
        }
        http.call("PUT", "/v1/sets/made-again/elements/new", "{'vector': " + vector(random) + "}");
    }

    /** Whole numbers from 0 to 255, which every quantizer takes. */
    static String vector(Random random) {
        return random.ints(DIMENSIONS, 0, 256).boxed().toList().toString();
    }

    private static IntStream every(int nth, int round, Kind kind) {
        return IntStream.range(0, kind.size()).filter(i -> i % nth == round);
    }

    private static void store(Http http, Kind kind, IntStream numbers, IntFunction<String> element) {
        numbers.boxed()
                .gather(Gatherers.windowFixed(BATCH))
                .forEach(batch -> http.call(
                        "POST",
                        kind.route("/elements"),
                        "{'elements': " + list(batch.stream().mapToInt(i -> i), element) + "}"));
    }

    private String element(int number) {
        String attributes = ", 'attributes': {'n': %d, 'team': 'team-%d', 'tags': ['é', %s], 'more': {'round': %d}}"
                .formatted(number, number % 5, random.nextFloat(), rounds);
        return "{'id': 'e%d', 'vector': %s%s%s}"
                .formatted(
                        number, vector(random), number % 4 == 0 ? "" : attributes, number % 9 == 0 ? ", " + A_DAY : "");
    }

    private static String list(IntStream numbers, IntFunction<String> item) {
        return numbers.mapToObj(item).collect(Collectors.joining(", ", "[", "]"));
    }
}
