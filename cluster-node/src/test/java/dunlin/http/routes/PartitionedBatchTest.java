package dunlin.http.routes;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dunlin.http.Api;
import dunlin.http.ManyElements;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class PartitionedBatchTest {
    private final Api api = Api.shared();
    private final String set = ManyElements.newLine(api, 6, 600);

    @Test
    void elementsSpreadEvenlyOverDifferentSlots() {
        JsonNode partitions = api.get(set).ok().get("partitions");
        assertThat(partitions)
                .map(partition -> partition.get("slot"))
                .hasSize(6)
                .doesNotHaveDuplicates();
        assertThat(partitions)
                .allMatch(partition -> Math.abs(partition.get("size").asInt() - 100) < 30);
        api.put(set, "{'dimensions': 2, 'partitions': 5}").isProblem(409, "settings-conflict", "partitions");
        api.put(Api.newSet(), "{'dimensions': 2, 'partitions': 0}").isProblem(400, "invalid", "partitions");
    }

    @Test
    void oneBadItemStopsTheSharesOfAllPartitions() {
        JsonNode before = api.get(set).ok().get("sequence");
        String batch = ManyElements.batch(IntStream.range(595, 620));
        api.post(set + "/elements", batch.replace("[617, 0]", "[617]"))
                .isProblem(400, "invalid", "elements[22].vector");
        api.post(set + "/elements", batch.replace("'e598',", "'e598', 'ifVersion': 2,"))
                .isProblem(409, "version-conflict", "elements[3].ifVersion");
        assertThat(api.get(set).ok().get("sequence")).isEqualTo(before);

        JsonNode stored = api.post(set + "/elements", batch.replace("'e598',", "'e598', 'ifVersion': 1,"))
                .ok();
        assertThat(stored.get("versions").toString()).isEqualTo("[" + "2,".repeat(5) + "1,".repeat(19) + "1]");
    }

    @Test
    void batchIsHeldToTheSettingsOfTheSetThatHasTheKeyNow() {
        api.delete(set).ok();
        api.post(set + "/elements", "{'elements': [{'id': 'a', 'vector': [1]}, {'id': 'b', 'vector': [2]}]}")
                .ok();
        assertThat(api.get(set).ok().get("partitions")).hasSize(1);
    }

    @Test
    void searchByElementUsesItsVectorAsItIsStored() {
        String projected = Api.newSet();
        api.put(projected, "{'dimensions': 2, 'reduce': 2, 'metric': 'l2', 'partitions': 3}")
                .ok();
        api.post(projected + "/elements", ManyElements.batch(IntStream.range(0, 20)))
                .ok();
        api.post(projected + "/search", "{'element': 'e7', 'count': 1}")
                .is("{'results': [{'id': 'e7', 'score': 1.0}]}");
    }
}
