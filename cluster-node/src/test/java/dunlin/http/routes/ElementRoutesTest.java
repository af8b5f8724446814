package dunlin.http.routes;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dunlin.diskann.Vector;
import dunlin.http.Answer;
import dunlin.http.Api;
import java.time.Instant;
import java.util.Arrays;
import java.util.Base64;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ElementRoutesTest {
    private final Api api = Api.shared();
    private final String set = Api.newSet();
    private final String element = set + "/elements/a";

    @Test
    void eachChangeRaisesTheVersionAndKeepsTheCreationTime() {
        Instant start = Instant.now().minusSeconds(1);
        api.put(element, "{'vector': [1, 2]}").is("{'created': true, 'version': 1}");
        Instant created = Instant.parse(api.get(element).ok().get("createdAt").asText());
        await().until(() -> Instant.now().isAfter(created.plusMillis(1)));

        api.put(element, "{'vector': [3, 4]}").is("{'created': false, 'version': 2}");
        api.patch(element, "{'attributes': {'n': 1}}").is("{'created': false, 'version': 3}");

        Answer read = api.get(element);
        assertThat(read.text()).contains(Api.json("'id':'a','vector':[3.0,4.0],'attributes':{'n': 1},'version':3"));
        assertThat(Instant.parse(read.ok().get("createdAt").asText()))
                .isEqualTo(created)
                .isAfter(start);
        assertThat(Instant.parse(read.ok().get("updatedAt").asText())).isAfter(created);
    }

    @Test
    void vectorsComeBackBitForBitFromEitherForm() {
        float[] components = {0.1f, -1e38f, 1e-25f, Float.MAX_VALUE, Float.MIN_VALUE, -0f, 16_777_216};
        String base64 = Base64.getEncoder().encodeToString(Vector.of(components).toLittleEndian());
        String urlSafe = base64.replace('+', '-').replace('/', '_').replace("=", "");

        for (String vector : List.of(Arrays.toString(components), "'" + base64 + "'", "'" + urlSafe + "'")) {
            api.put(element, "{'vector': " + vector + "}").ok();
            assertThat(api.get(element)
                            .ok()
                            .get("vector")
                            .valueStream()
                            .map(JsonNode::floatValue)
                            .toList())
                    .hasToString(Arrays.toString(components));
        }
    }

    @Test
    void attributesAreKeptByAPutWithoutThemAndRemovedByNull() {
        api.put(element, "{'vector': [1], 'attributes': {'n': 1}}").ok();
        api.put(element, "{'vector': [2], 'ifVersion': null}").ok();
        assertThat(api.get(element).ok().at("/attributes/n").asInt()).isEqualTo(1);

        api.patch(element, "{'attributes': {'m': 2}}").ok();
        assertThat(api.get(element).ok().get("attributes")).hasToString("{\"m\":2}");

        api.put(element, "{'vector': [3], 'attributes': null}").ok();
        assertThat(api.get(element).ok().get("attributes").isNull()).isTrue();
    }

    @Test
    void writeWithAStaleVersionChangesNothing() {
        api.put(element, "{'vector': [1], 'ifVersion': 0}").ok();
        JsonNode before = api.get(element).ok();

        for (Answer stale : List.of(
                api.put(element, "{'vector': [2], 'ifVersion': 0}"),
                api.put(element, "{'vector': [2], 'ifVersion': 2}"),
                api.put(set + "/elements/b", "{'vector': [2], 'ifVersion': 1}"),
                api.patch(element, "{'attributes': {}, 'ifVersion': 2}"),
                api.delete(element + "?ifVersion=2"),
                api.send("DELETE", element, "{'ifVersion': 2}"))) {
            stale.isProblem(409, "version-conflict", "ifVersion");
        }

        assertThat(api.all(set + "/elements", "elements")).containsExactly(before);
        api.delete(element + "?ifVersion=1").is("{'removed': 1}");
    }

    @Test
    void oneOfManyRacingWritersWinsAVersion() throws Exception {
        api.put(element, "{'vector': [1]}").ok();
        Callable<Integer> writer =
                () -> api.put(element, "{'vector': [2], 'ifVersion': 1}").status();

        try (ExecutorService threads = Executors.newVirtualThreadPerTaskExecutor()) {
            assertThat(threads.invokeAll(Collections.nCopies(16, writer)))
                    .map(Future::resultNow)
                    .containsOnly(200, 409)
                    .containsOnlyOnce(200);
        }
    }

    @Test
    void missingElementIsToldFromAMissingSet() {
        api.put(element, "{'vector': [1]}").ok();
        api.delete(element).ok();

        api.get(element).isProblem(404, "not-found", "id");
        api.delete(element).isProblem(404, "not-found", "id");
        api.patch(element, "{'attributes': {}}").isProblem(404, "not-found", "id");
        api.post(set + "/delete", "{'ids': ['a']}").is("{'removed': 0}");
        api.get(set + "/elements").is("{'elements': [], 'next': null}");
    }

    @Test
    void batchAppliesInOrder() {
        api.post(
                        set + "/elements",
                        "{'elements': [{'id': 'a', 'vector': [1]}, {'id': 'b', 'vector': [2]}, {'id': 'a', 'vector': [3]}]}")
                .is("{'created': 2, 'updated': 1, 'versions': [1, 1, 2]}");

        assertThat(api.get(element).ok().at("/vector/0").asInt()).isEqualTo(3);
        api.post(set + "/delete", "{'ids': ['a', 'a', 'c']}").is("{'removed': 1}");
        assertThat(api.get(set + "/elements").ids()).containsExactly("b");
    }

    @Test
    void batchThatStoresNothingCreatesNoSet() {
        api.post(set + "/elements", "{'elements': []}").is("{'created': 0, 'updated': 0, 'versions': []}");
        api.post(set + "/elements", "{'elements': [{'id': 'a', 'vector': [1]}, {'id': 'b', 'vector': [1, 2]}]}")
                .isProblem(400, "invalid", "elements[1].vector");

        api.get(set).isProblem(404, "not-found", "set");
    }

    @Test
    void largeBatchIsPagedInNameOrder() {
        Random random = new Random(1);
        List<String> ids = IntStream.range(0, 1500).mapToObj(Integer::toString).toList();
        String items = ids.stream()
                .map(id -> "{'id': '" + id + "', 'vector': "
                        + Arrays.toString(random.doubles(16).toArray()) + "}")
                .collect(Collectors.joining(","));
        api.post(set + "/elements", "{'elements': [" + items + "]}").ok();

        assertThat(api.get(set + "/elements").ids()).hasSize(100);
        assertThat(api.get(set + "/elements?after=997x&limit=2").ids()).containsExactly("998", "999");
        assertThat(api.get(set + "/elements?after=997&limit=2").ok().get("next").isNull())
                .isTrue();
        assertThat(api.all(set + "/elements?limit=700", "elements"))
                .map(item -> item.get("id").asText())
                .isEqualTo(ids.stream().sorted().toList());
    }
}
