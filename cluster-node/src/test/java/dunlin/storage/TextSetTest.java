package dunlin.storage;

import static dunlin.storage.LocalNode.result;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dunlin.diskann.Bytes;
import dunlin.diskann.memory.Namespace;
import dunlin.http.Answer;
import dunlin.http.Api;
import dunlin.node.Commands;
import dunlin.persistence.SetKey;
import dunlin.persistence.format.PageTable;
import dunlin.persistence.jdbc.SagaState;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Keyword search and the routes of documents, wherever a set's copies go. */
class TextSetTest extends MigrationSuite {
    private static final SetKey KEY = new SetKey(0, Bytes.utf8("texts"));
    private static final String SET = "/v1/sets/texts";
    private static final int SIZE = 900;

    private static final List<String> SEARCHES = List.of(
            "{'text': 'w1 w17 walking', 'consistency': '%s', 'fields': ['doc']}",
            "{'text': 'w2 w30', 'element': 'e7', 'fusion': {'textWeight': 0.7}, 'consistency': '%s', 'groupBy': 'doc'}",
            "{'text': 'w3', 'like': ['e8'], 'offset': 3, 'where': {'field': 'body', 'match': 'w4'}, 'consistency': '%s'}");

    @ParameterizedTest
    @ValueSource(ints = {1, 3})
    void everyNodeAnswersAlikeThroughAMoveAndAFailover(int partitions) {
        LocalNode first = startFirst();
        fill(first, partitions);
        List<LocalNode> nodes = List.of(first, joinOther(first, AMPLE, "1"), joinOther(first, AMPLE, "1"));
        Api remote = api(nodes.getLast());
        remote.post(
                        SET + "/elements",
                        "{'remove': {'where': {'field': 'doc', 'eq': 5}}, 'elements': [{'id': 'new', 'vector': %s}]}"
                                .formatted(vector(1)))
                .is("{'created': 1, 'updated': 0, 'versions': [1], 'removed': 10}");
        remote.post(SET + "/update", "{'filter': '.doc > 80', 'merge': {'body': 'walks w1'}}")
                .is("{'updated': 90}");
        List<JsonNode> expected = answers(first, "owner");
        assertThat(expected).allMatch(answer -> !answer.elements().next().isEmpty() || answer.has("count"));
        for (LocalNode node : nodes) {
            assertThat(answers(node, "owner")).isEqualTo(expected);
            eventually(() -> assertThat(answers(node, "replica")).isEqualTo(expected));
        }

        result(first.migrations().move(KEY, OptionalInt.of(0), nodes.get(1).name()))
                .forEach(move -> awaitEnd(first, move, SagaState.DONE));
        assertThat(answers(first, "owner")).isEqualTo(expected);
        nodes.get(1).leave();
        assertThat(answers(nodes.getLast(), "owner")).isEqualTo(expected);
    }

    @Test
    void postingsAreInTheCheckpointCountAsMemoryAndGoWithTheirSet() throws IOException {
        LocalNode node = start();
        fill(node, 1);
        List<JsonNode> expected = answers(node, "owner");
        node.close();
        assertThat(tables.count("checkpoint_page WHERE page >= " + PageTable.number(Namespace.TEXT, 0)))
                .isPositive();
        // So that nothing is left to build them from again.
        tables.execute("DELETE FROM journal");

        LocalNode restarted = start();
        assertThat(answers(restarted, "owner")).isEqualTo(expected);
        long postings = Files.size(namespaceFiles().getLast());
        Operator operator = new Operator(restarted.url());
        operator.backup(folder.resolve("backup"));
        api(restarted).put("/v1/sets/plain", "{'dimensions': 64}").ok();
        api(restarted).post("/v1/sets/plain/elements", batch()).ok();
        assertThat(restarted.describe(KEY).memoryBytes())
                .isGreaterThanOrEqualTo(api(restarted)
                                .get("/v1/sets/plain")
                                .ok()
                                .get("memoryBytes")
                                .asLong()
                        + postings);

        result(restarted.service.flush(0, 0));
        assertHoldsNothing(restarted);
        operator.restore(folder.resolve("backup"));
        assertThat(answers(restarted, "owner")).isEqualTo(expected);
    }

    @ParameterizedTest
    @ValueSource(strings = {"texts.jsonl", "texts.csv", "texts.npy"})
    void exportCarriesTheTextSettingAndImportCanGiveOne(String name) {
        LocalNode node = start();
        fill(node, 1);
        String file = folder.resolve(name).toString();
        Commands commands = new Commands(node.url(), Map.of());
        commands.run("export", "texts", file);
        commands.run("import", "same", file);
        commands.run("import", "other", file, "--text", "body,title", "--language", "chinese");

        String search = SEARCHES.getFirst().formatted("owner");
        assertThat(api(node).post("/v1/sets/same/search", search).ok())
                .isEqualTo(api(node).post(SET + "/search", search).ok());
        assertThat(api(node).get("/v1/sets/other").ok().get("text"))
                .hasToString(Api.json("{'fields':['body','title'],'language':'cjk'}"));
    }

    @Test
    void importFindsATextColumnByItsHeaderAndReportsOneThatIsMissing() throws IOException {
        LocalNode node = start();
        Path file =
                Files.writeString(folder.resolve("birds.csv"), "id,Title,vector\n1,,\"[0,1]\"\n2,Red knot,\"[1,0]\"\n");

        String printed =
                new Commands(node.url(), Map.of()).run("import", "birds", file.toString(), "--text", "Title,bdoy");

        assertThat(api(node).post("/v1/sets/birds/search", "{'text': 'knot'}").ids())
                .containsExactly("2");
        assertThat(printed).containsOnlyOnce("No row has").contains("No row has the attribute \"bdoy\"");
    }

    private static void fill(LocalNode node, int partitions) {
        api(node)
                .put(
                        SET,
                        "{'dimensions': 64, 'partitions': %d, 'text': {'fields': ['body'], 'language': 'english'}}"
                                .formatted(partitions))
                .ok();
        api(node).post(SET + "/elements", batch()).ok();
    }

    private static String batch() {
        Random random = new Random(3);
        return IntStream.range(0, SIZE)
                .mapToObj(i -> "{'id': 'e%d', 'vector': %s, 'attributes': {'doc': %d, 'body': '%s'}}"
                        .formatted(
                                i,
                                vector(i),
                                i / 10,
                                random.ints(1 + i % 20, 0, 40)
                                        .mapToObj(word -> "w" + word)
                                        .collect(Collectors.joining(" "))))
                .collect(Collectors.joining(",", "{'elements': [", "]}"));
    }

    private static List<Integer> vector(int seed) {
        return new Random(seed).ints(64, -99, 99).boxed().toList();
    }

    private static List<JsonNode> answers(LocalNode node, String consistency) {
        Stream<Answer> searches =
                SEARCHES.stream().map(search -> api(node).post(SET + "/search", search.formatted(consistency)));
        Stream<Answer> others = Stream.of(
                api(node).post(SET + "/count", "{'where': {'field': 'doc', 'lt': 20}}"),
                api(node).post(SET + "/facets", "{'field': 'doc', 'filter': '.doc < 9'}"),
                api(node).post(SET + "/get", "{'ids': ['e3', 'e1']}"));
        return Stream.concat(searches, others).map(Answer::ok).toList();
    }

    private static Api api(LocalNode node) {
        return new Api(URI.create(node.url()).getPort());
    }
}
