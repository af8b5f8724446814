package dunlin.bench.text;

import com.fasterxml.jackson.databind.JsonNode;
import dunlin.bench.corpus.Embedder;
import dunlin.bench.driver.Node;
import dunlin.bench.host.Scratch;
import dunlin.bench.measure.Report;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Help.Visibility;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "relevance",
        showDefaultValues = true,
        description = {
            "Gives nDCG@10 of keyword, vector and hybrid search on the Cranfield collection, through a node of its own.",
            "Abstracts and queries are embedded with all-MiniLM-L6-v2. The gain of a judgement from 1 to 4 is 5 minus it."
        })
public final class RelevanceBenchmark implements Callable<Integer> {
    private static final int COUNT = 10;

    @Parameters(
            paramLabel = "DIR",
            showDefaultValue = Visibility.NEVER,
            description = "The folder with cran.all.1400, cran.qry and cranqrel.")
    Path collection = Path.of("");

    @Option(names = "--dir", paramLabel = "DIR", description = "Where to make the scratch folder.")
    Path folder = Path.of(".");

    @Override
    public Integer call() throws IOException, InterruptedException {
        List<String> texts = abstracts(Files.readString(collection.resolve("cran.all.1400")));
        List<String> queries = abstracts(Files.readString(collection.resolve("cran.qry")));
        Map<Integer, Map<Integer, Integer>> gains = gains(Files.readAllLines(collection.resolve("cranqrel")));
        Embedder embedder = new Embedder();
        List<Integer> numbers = IntStream.rangeClosed(1, texts.size())
                .filter(number -> !texts.get(number - 1).isEmpty())
                .boxed()
                .toList();
        List<float[]> vectors = embedder.embed(
                numbers.stream().map(number -> texts.get(number - 1)).toList());
        List<float[]> queryVectors = embedder.embed(queries);
        var elements = IntStream.range(0, numbers.size())
                .mapToObj(i -> Map.of(
                        "id",
                        numbers.get(i).toString(),
                        "vector",
                        vectors.get(i),
                        "attributes",
                        Map.of("text", texts.get(numbers.get(i) - 1))))
                .toList();
        Report report = new Report();
        report.line("%,d abstracts and %d queries", numbers.size(), queries.size());
        try (Scratch scratch = new Scratch(folder)) {
            Node node = Node.start(scratch, scratch.path("data"), Node.Launch.DEFAULT);
            for (String language : List.of("english", "standard")) {
                String set = "/v1/sets/" + language;
                node.api()
                        .send(
                                "PUT",
                                set,
                                Map.of(
                                        "dimensions",
                                        vectors.getFirst().length,
                                        "text",
                                        Map.of("fields", List.of("text"), "language", language)));
                node.api().send("POST", set + "/elements", Map.of("elements", elements));
                Map<String, Double> sums = new LinkedHashMap<>();
                for (int i = 0; i < queries.size(); i++) {
                    for (Map.Entry<String, Map<String, ?>> search : searches(queries.get(i), queryVectors.get(i))) {
                        List<Integer> found =
                                node.api().send("POST", set + "/search", search.getValue()).findValues("id").stream()
                                        .map(JsonNode::asInt)
                                        .toList();
                        sums.merge(search.getKey(), ndcg(found, gains.getOrDefault(i + 1, Map.of())), Double::sum);
                    }
                }
                sums.forEach(
                        (name, sum) -> report.line("%-9s %-24s nDCG@10 %.3f", language, name, sum / queries.size()));
            }
            node.kill();
        }
        return 0;
    }

    private static List<Map.Entry<String, Map<String, ?>>> searches(String text, float[] vector) {
        return List.of(
                Map.entry("keyword", Map.of("text", text)),
                Map.entry("vector", Map.of("vector", vector)),
                Map.entry("hybrid, rrf", Map.of("text", text, "vector", vector)),
                Map.entry(
                        "hybrid, textWeight 0.5",
                        Map.of("text", text, "vector", vector, "fusion", Map.of("textWeight", 0.5))));
    }

    /** The text of each record, which follows its .W line and repeats its title. Judgements go by these positions. */
    static List<String> abstracts(String file) {
        return Stream.of(file.split("(?m)^\\.I .*$"))
                .skip(1)
                .map(record -> record.replaceFirst("(?ms).*?^\\.W\\s", "")
                        .replaceAll("\\s+", " ")
                        .strip())
                .toList();
    }

    /** By query and then by abstract. */
    static Map<Integer, Map<Integer, Integer>> gains(List<String> lines) {
        Map<Integer, Map<Integer, Integer>> gains = new HashMap<>();
        for (String line : lines) {
            int[] judgement = Stream.of(line.split("\\s+"))
                    .filter(word -> !word.isEmpty())
                    .mapToInt(Integer::parseInt)
                    .toArray();
            if (judgement.length == 3 && judgement[2] >= 1 && judgement[2] <= 4) {
                gains.computeIfAbsent(judgement[0], _ -> new HashMap<>()).put(judgement[1], 5 - judgement[2]);
            }
        }
        return gains;
    }

    static double ndcg(List<Integer> found, Map<Integer, Integer> gains) {
        double best = discounted(
                gains.values().stream().sorted(Comparator.reverseOrder()).toList());
        return best == 0
                ? 0
                : discounted(found.stream()
                                .map(number -> gains.getOrDefault(number, 0))
                                .toList())
                        / best;
    }

    private static double discounted(List<Integer> gains) {
        return IntStream.range(0, Math.min(COUNT, gains.size()))
                .mapToDouble(rank -> gains.get(rank) * Math.log(2) / Math.log(rank + 2))
                .sum();
    }
}
