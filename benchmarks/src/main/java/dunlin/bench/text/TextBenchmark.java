package dunlin.bench.text;

import com.fasterxml.jackson.databind.JsonNode;
import dunlin.bench.data.Table;
import dunlin.bench.driver.HttpApi;
import dunlin.bench.driver.Node;
import dunlin.bench.driver.RespClient;
import dunlin.bench.engine.LocalSet;
import dunlin.bench.harness.Benchmark;
import dunlin.bench.host.Scratch;
import dunlin.bench.measure.BenchFailure;
import dunlin.bench.measure.Spread;
import dunlin.bench.measure.Stopwatch;
import dunlin.diskann.Bytes;
import dunlin.diskann.IndexKind;
import dunlin.diskann.Language;
import dunlin.diskann.Metric;
import dunlin.diskann.SearchOptions;
import dunlin.diskann.TextSettings;
import dunlin.diskann.attributes.FieldPath;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Help.Visibility;
import picocli.CommandLine.Option;

@Command(
        name = "text",
        description = {
            "Compares keyword search with Lucene's, and measures what a text index costs.",
            "Queries are runs of 1, 2, 4 and 16 words from random texts. Their rates are taken in process, on one thread. The rest is measured on new nodes."
        })
public final class TextBenchmark extends Benchmark {
    private static final List<Integer> QUERY_WORDS = List.of(1, 2, 4, 16);
    private static final int QUERIES = 1000;
    private static final int COUNT = 10;
    private static final int CANDIDATES = 100;
    private static final int BATCH = 1000;
    private static final double SAMPLE_SECONDS = 0.5;
    private static final String KEY = "texts";
    private static final String SET = "/v1/sets/" + KEY;

    @Option(
            names = "--texts",
            required = true,
            showDefaultValue = Visibility.NEVER,
            paramLabel = "FILE",
            description = "Gzipped JSON Lines, with the text of each base vector.")
    Path textFile = Path.of("");

    @Option(names = "--rounds", paramLabel = "N", description = "Turns that each takes. A figure is their median.")
    int rounds = 5;

    private interface Search {
        Object run(int query) throws IOException, InterruptedException;
    }

    @Override
    protected void run(Scratch scratch, Table base, Table queries) throws IOException, InterruptedException {
        List<String> texts = readTexts(base.size());
        var lucene = new LuceneTexts(texts, scratch.path("lucene"));
        scratch.own(lucene);
        report.line("Lucene's index: %.0f bytes for each text", (double) lucene.bytes() / texts.size());
        try (var set = new LocalSet(IndexKind.GRAPH, Metric.COSINE, scratch.path("dunlin"))) {
            var settings = new TextSettings(List.of(new FieldPath(List.of("text"))), Language.STANDARD);
            List<Bytes> attributes = texts.stream()
                    .map(text -> Bytes.utf8(
                            HttpApi.JSON.createObjectNode().put("text", text).toString()))
                    .toList();
            set.build(base.rows(), attributes::get, settings, 2);
            for (int words : QUERY_WORDS) {
                compareRates(set, lucene, draw(texts, words), words);
            }
        }
        compareLoads(scratch, base, texts);
        List<String> all = QUERY_WORDS.stream()
                .flatMap(words -> draw(texts, words).stream())
                .toList();
        for (int partitions : List.of(1, 6)) {
            Node node = Node.start(scratch, scratch.path("data"), Node.Launch.DEFAULT);
            load(node, base, texts, Map.of("partitions", partitions, "text", Map.of("fields", List.of("text"))));
            report.atMost(
                    "top tens of %,d that differ from Lucene's, in %d partitions".formatted(all.size(), partitions),
                    new Agreement(lucene, texts).differences(node.api(), KEY, all),
                    0);
            if (partitions == 1) {
                compareHybrid(node, queries, draw(texts, 4));
                reportHybridRecall(node, queries, draw(texts, 4));
            }
            discard(scratch, node);
        }
    }

    private void compareRates(LocalSet set, LuceneTexts lucene, List<String> queries, int words)
            throws IOException, InterruptedException {
        Search ours =
                query -> set.read(snapshot -> snapshot.searchText(queries.get(query), null, SearchOptions.top(COUNT)));
        Search theirs = query -> lucene.search(queries.get(query), COUNT);
        double[][] rates = new double[2][rounds];
        // The first turns are for the compiler, and are overwritten.
        for (int turn = -rounds; turn < rounds; turn++) {
            rates[0][Math.max(0, turn)] = rate(ours);
            rates[1][Math.max(0, turn)] = rate(theirs);
        }
        report.line(
                "%d words: %,.0f queries/s, and Lucene %,.0f",
                words, Spread.of(rates[0]).median(), Spread.of(rates[1]).median());
        report.atLeast("queries/s of " + words + " words, over Lucene's", ratio(rates[0], rates[1]), 0.8);
    }

    private void compareLoads(Scratch scratch, Table base, List<String> texts)
            throws IOException, InterruptedException {
        double[][] rates = new double[2][rounds];
        double[] bytes = new double[2];
        for (int turn = 0; turn < 2 * rounds; turn++) {
            int side = (turn + turn / 2) % 2;
            Node node = Node.start(scratch, scratch.path("data"), Node.Launch.DEFAULT);
            rates[side][turn / 2] = base.size()
                    / load(node, base, texts, side == 0 ? Map.of("text", Map.of("fields", List.of("text"))) : Map.of());
            bytes[side] = node.api()
                            .send("GET", SET, Map.of())
                            .required("memoryBytes")
                            .asDouble()
                    / base.size();
            discard(scratch, node);
        }
        report.line(
                "With text: %,.0f adds/s and %.0f bytes of RAM for each element. Without: %,.0f and %.0f",
                Spread.of(rates[0]).median(), bytes[0], Spread.of(rates[1]).median(), bytes[1]);
        report.atLeast("adds/s with text, over those without", ratio(rates[0], rates[1]), 0.75);
    }

    /** By the node's processor time, which leaves out the client's. */
    private void compareHybrid(Node node, Table vectors, List<String> texts) throws IOException, InterruptedException {
        double[][] micros = new double[5][rounds];
        for (int turn = -rounds; turn < rounds; turn++) {
            for (int kind = 0; kind < micros.length; kind++) {
                Duration before = node.use().cpuTime();
                for (int query = 0; query < QUERIES; query++) {
                    Map<String, Object> body =
                            new HashMap<>(Map.of("count", kind == 1 || kind == 2 ? CANDIDATES : COUNT));
                    if (kind == 0 || kind % 2 == 1) {
                        body.put("vector", RespClient.blob(vectors.row(query % vectors.size())));
                    }
                    if (kind % 2 == 0) {
                        body.put("text", texts.get(query));
                    }
                    node.api().send("POST", SET + "/search", body);
                }
                micros[kind][Math.max(0, turn)] =
                        node.use().cpuTime().minus(before).toNanos() / 1e3 / QUERIES;
            }
        }
        double[] median = Stream.of(micros)
                .mapToDouble(samples -> Spread.of(samples).median())
                .toArray();
        report.line(
                "The node's microseconds for a request: hybrid %.0f; for %d results, by vector %.0f and by keyword %.0f; for %d, %.0f and %.0f",
                median[0], CANDIDATES, median[1], median[2], COUNT, median[3], median[4]);
        report.atMost(
                "a hybrid query over its two halves, each for its candidates",
                median[0] / (median[1] + median[2]),
                1.2);
        report.line("The same over two searches for only ten results: %.2f", median[0] / (median[3] + median[4]));
    }

    private void reportHybridRecall(Node node, Table vectors, List<String> texts)
            throws IOException, InterruptedException {
        double found = 0;
        for (int query = 0; query < QUERIES; query++) {
            List<List<String>> ids = new ArrayList<>();
            for (boolean exact : List.of(true, false)) {
                var body = Map.of(
                        "vector",
                        RespClient.blob(vectors.row(query % vectors.size())),
                        "text",
                        texts.get(query),
                        "exact",
                        exact);
                ids.add(node.api().send("POST", SET + "/search", body).findValuesAsText("id"));
            }
            found += (double) ids.getLast().stream()
                            .filter(ids.getFirst()::contains)
                            .count()
                    / ids.getFirst().size();
        }
        report.atLeast("recall@10 of a hybrid search, against an exact one", found / QUERIES, 0.99);
    }

    /** Gives the seconds until all are linked. Both kinds of set get the same attributes. */
    private static double load(Node node, Table base, List<String> texts, Map<String, Object> settings)
            throws IOException, InterruptedException {
        Map<String, Object> all = new HashMap<>(settings);
        all.put("dimensions", base.dimensions());
        node.api().send("PUT", SET, all);
        Stopwatch watch = Stopwatch.start();
        for (int from = 0; from < base.size(); from += BATCH) {
            var elements = IntStream.range(from, Math.min(base.size(), from + BATCH))
                    .mapToObj(row -> Map.of(
                            "id",
                            Integer.toString(row),
                            "vector",
                            RespClient.blob(base.row(row)),
                            "attributes",
                            Map.of("text", texts.get(row))));
            node.api().send("POST", SET + "/elements", Map.of("elements", elements.toList()));
        }
        node.clients(1).awaitLinked(KEY, base.size());
        return watch.seconds();
    }

    private double ratio(double[] ours, double[] theirs) {
        return Spread.of(IntStream.range(0, rounds)
                        .mapToDouble(round -> ours[round] / theirs[round])
                        .toArray())
                .median();
    }

    private static double rate(Search search) throws IOException, InterruptedException {
        Stopwatch watch = Stopwatch.start();
        List<Object> answers = new ArrayList<>(QUERIES);
        int passes = 0;
        for (; watch.seconds() < SAMPLE_SECONDS; passes++) {
            answers.clear();
            for (int query = 0; query < QUERIES; query++) {
                answers.add(search.run(query));
            }
        }
        return passes * answers.size() / watch.seconds();
    }

    private static List<String> draw(List<String> texts, int words) {
        Random random = new Random(words);
        return random.ints(QUERIES, 0, texts.size())
                .mapToObj(row -> {
                    List<String> all = List.of(texts.get(row).split(" "));
                    int from = random.nextInt(Math.max(1, all.size() - words + 1));
                    return String.join(" ", all.subList(from, Math.min(all.size(), from + words)));
                })
                .toList();
    }

    private List<String> readTexts(int count) throws IOException {
        try (var in = new GZIPInputStream(Files.newInputStream(textFile));
                var rows = HttpApi.JSON.readerFor(JsonNode.class).<JsonNode>readValues(in)) {
            List<String> texts = rows.readAll().stream()
                    .map(row -> row.required("text").asText())
                    .toList();
            if (texts.size() != count) {
                throw new BenchFailure(textFile + " has " + texts.size() + " texts for " + count + " vectors");
            }
            return texts;
        }
    }

    private static void discard(Scratch scratch, Node node) throws IOException, InterruptedException {
        node.kill();
        Scratch.delete(scratch.path("data"));
    }
}
