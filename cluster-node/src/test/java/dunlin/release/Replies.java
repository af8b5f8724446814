package dunlin.release;

import com.fasterxml.jackson.databind.JsonNode;
import dunlin.node.NodeProcess;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;

/** Both builds answer one script alike, but for added fields and the corrections that the script lists. */
final class Replies {
    /** These depend on the clock, the machine or background work. A digest covers the elements' times. */
    private static final Mask UNSTEADY = Mask.any(Set.of(
            "createdAt",
            "updatedAt",
            "digest",
            "pending",
            "memoryBytes",
            "fileBytes",
            "address",
            "slots",
            "loadedSets"));

    /** The script runs into these limits, so it shows that they still take effect. */
    private static final String[] FLAGS = {
        "--node=solo",
        "--host=127.0.0.1",
        "--cluster-host=127.0.0.1",
        "--memory=256m",
        "--handoff-seconds=5",
        "--app-version=1.2.3",
        "--log-level=info",
        "--log-format=text",
        "--slow-query-millis=0",
        "--max-dimensions=16",
        "--max-key-bytes=24",
        "--max-name-bytes=24",
        "--max-attribute-bytes=128",
        "--max-request-bytes=1m",
        "--max-connections=100"
    };

    private static final Map<String, String> VARIABLES = Map.of(
            "DUNLIN_API_KEY", "the-key-that-writes",
            "DUNLIN_READ_KEY", "the-key-that-reads",
            "DUNLIN_MAX_COUNT", "2000",
            "DUNLIN_MAX_EFFORT", "3000",
            "DUNLIN_MAX_FILTER_BYTES", "96",
            "DUNLIN_MAX_FILTER_DEPTH", "8",
            "DUNLIN_MAX_JSON_DEPTH", "4",
            "DUNLIN_MAX_OUTPUT_BYTES", "8m",
            "DUNLIN_JDK_FOLDERS", "/usr/lib/jvm",
            "DUNLIN_JAVA_OPTS",
                    NodeProcess.QUICK_START + " -Ddunlin.failover-millis=9000 -Ddunlin.abandon-millis=100000"
                            + " -Ddunlin.http.body-timeout=20s -Ddunlin.http.reply-timeout=50s -Ddunlin.crashAt=BEFORE_COMMIT:1000000");

    private Replies() {}

    static String check(Trial trial) throws IOException {
        List<Step> script = Script.read("script.txt");
        List<JsonNode> released = play(script, trial.released(), trial.newSite("released"));
        List<JsonNode> current = play(script, trial.current(), trial.newSite("current"));
        Differences differences = new Differences();
        for (int i = 0; i < script.size(); i++) {
            Step step = script.get(i);
            Mask mask = step.mask().then(UNSTEADY).then(Mask.ROUNDED);
            JsonNode expected = mask.apply(released.get(i));
            if (step.correction() != null) {
                if (new Differences().compare("", step.correction(), expected).isEmpty()) {
                    differences.add(step.place() + ": listed as corrected, but the release answers so too");
                }
                expected = step.correction();
            }
            differences.compare(step.place(), expected, mask.apply(current.get(i)));
        }
        findOmissions(script, released, differences);
        differences.requireNone();
        return "%d requests, %d of them with corrected results"
                .formatted(
                        script.size(),
                        script.stream()
                                .filter(step -> step.correction() != null)
                                .count());
    }

    private static List<JsonNode> play(List<Step> script, Build build, Site site) throws IOException {
        Files.writeString(
                site.home().resolve("waders.csv"),
                "id,vector,grams\nstint,\"[1, 0, 0]\",24\ngodwit,\"[0.5, 0.25, 0]\",300\n");
        List<JsonNode> replies = new ArrayList<>();
        try (Node node = Node.start(build, site, VARIABLES, FLAGS);
                var session = new Session(node);
                var transcript = Files.newBufferedWriter(site.home().resolve("replies.txt"))) {
            for (Step step : script) {
                transcript.append(step.place()).append("\n    ");
                replies.add(session.ask(step.request()));
                transcript.append(replies.getLast().toString()).append('\n');
            }
        }
        return replies;
    }

    /** The release lists its own commands and routes, and the script must try each. */
    private static void findOmissions(List<Step> script, List<JsonNode> released, Differences differences) {
        List<Step.Request> requests = script.stream().map(Step::request).toList();
        JsonNode commands = released.get(requests.indexOf(new Step.Resp("COMMAND LIST")));
        IntStream.range(1, commands.size())
                .mapToObj(i ->
                        commands.get(i).asText().substring(1).replace('|', ' ').toUpperCase(Locale.ROOT))
                .filter(name -> requests.stream()
                        .noneMatch(request ->
                                request instanceof Step.Resp(String line) && (line + " ").startsWith(name + " ")))
                .forEach(name -> differences.add("the script lacks the command " + name));
        JsonNode paths = released.get(requests.indexOf(new Step.Route("GET", "/openapi.json", "")))
                .at("/body/paths");
        paths.forEachEntry((path, operations) -> operations.forEachEntry((method, operation) -> {
            String pattern = path.replaceAll("\\{\\w+}", "[^/?]*") + "(\\?.*)?";
            if (operation.isObject()
                    && requests.stream()
                            .noneMatch(request -> request instanceof Step.Route route
                                    && route.method().equalsIgnoreCase(method)
                                    && route.path().matches(pattern))) {
                differences.add("the script lacks the route " + method + " " + path);
            }
        }));
    }
}
