package dunlin.http.routes;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dunlin.http.Api;
import dunlin.http.ManyElements;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;

/** Elements that go by filter or by time, and sets that do. */
@ParameterizedClass
@ValueSource(ints = {1, 3})
class RemovalTest {
    private final Api api = Api.shared();

    @Parameter
    int partitions;

    @Test
    void filterRemovesJustItsMatchesInSeveralCommits() {
        String set = Api.newSet();
        api.put(set, "{'dimensions': 2, 'index': 'flat', 'partitions': %d}".formatted(partitions))
                .ok();
        api.post(set + "/elements", ManyElements.batch(IntStream.range(0, 12_000)))
                .ok();
        long before = api.get(set).ok().get("sequence").asLong();
        for (String bad :
                List.of("{'filter': ''}", "{'filter': ' '}", "{'filter': '.n >'}", "{'ids': [], 'filter': '.n'}")) {
            api.post(set + "/delete", bad).isProblem(400, "invalid", "filter");
        }
        api.post(set + "/delete", "{'filter': '.n % 10 != 3'}").is("{'removed': 10800}");
        api.post(set + "/delete", "{'filter': '.n % 10 != 3'}").is("{'removed': 0}");
        assertThat(api.get(set).ok().get("sequence").asLong()).isGreaterThan(before + 10);
        assertThat(api.get(set + "/elements?limit=2000").ids()).hasSize(1200).allMatch(id -> id.endsWith("3"));
        api.delete(set).ok();
        api.post(set + "/delete", "{'filter': '.n'}").isProblem(404, "not-found", "set");
    }

    @Test
    void lifetimeIsKeptUntilItIsRenewedOrRemoved() {
        String element = ManyElements.newLine(api, partitions, 1) + "/elements/e0";
        assertThat(api.get(element).ok().get("expiresAt").isNull()).isTrue();
        api.patch(element, "{'ttlSeconds': 1000.5}").is("{'created': false, 'version': 2}");
        JsonNode renewed = api.get(element).ok();
        assertThat(Duration.between(
                        Instant.parse(renewed.get("updatedAt").asText()),
                        Instant.parse(renewed.get("expiresAt").asText())))
                .hasMillis(1_000_500);
        assertThat(renewed.get("attributes").has("n")).isTrue();

        api.put(element, "{'vector': [5, 5]}").ok();
        for (String bad : List.of("0", "-1", "'1'")) {
            api.patch(element, "{'ttlSeconds': " + bad + "}").isProblem(400, "invalid", "ttlSeconds");
        }
        api.patch(element, "{'expiresAt': 'soon'}").isProblem(400, "invalid", "expiresAt");
        assertThat(api.get(element).ok().get("expiresAt")).isEqualTo(renewed.get("expiresAt"));
        api.patch(element, "{'ttlSeconds': null}").ok();
        assertThat(api.get(element).ok().get("expiresAt").isNull()).isTrue();
    }

    @Test
    void expiredElementIsGoneAtOnceAndThenRemovedByAnEvent() {
        String set = ManyElements.newLine(api, partitions, 2);
        String digest = api.get(set).ok().get("digest").asText();
        api.put(set + "/elements/past", "{'vector': [0, 0], 'expiresAt': '2001-01-01T00:00:00Z'}")
                .ok();
        api.get(set + "/elements/past").isProblem(404, "not-found", "id");
        api.patch(set + "/elements/past", "{'ttlSeconds': 5}").isProblem(404, "not-found", "id");
        assertThat(api.post(set + "/search", "{'vector': [0, 0]}").ids()).containsExactly("e0", "e1");
        api.put(set + "/elements/past", "{'vector': [0, 0], 'ttlSeconds': 0.05, 'ifVersion': 0}")
                .is("{'created': true, 'version': 1}");
        await().untilAsserted(() ->
                assertThat(api.get(set).ok().get("digest").asText()).isEqualTo(digest));
    }

    @Test
    void setExpiresByItsSettings() {
        String set = ManyElements.newLine(api, partitions, 2);
        api.put(set, "{'dimensions': 2, 'expiresAt': '2001-01-01T00:00:00Z'}").isProblem(400, "invalid", "expiresAt");
        assertThat(api.put(set, "{'dimensions': 2, 'expiresAt': '2101-01-01T01:00:00+01:00'}")
                        .ok()
                        .get("expiresAt")
                        .asText())
                .isEqualTo("2101-01-01T00:00:00.000Z");
        assertThat(api.put(set, "{'dimensions': 2, 'ttlSeconds': null}")
                        .ok()
                        .get("expiresAt")
                        .isNull())
                .isTrue();
        api.put(set, "{'dimensions': 2, 'ttlSeconds': 0.2}");
        await().untilAsserted(() -> api.get(set).isProblem(404, "not-found", "set"));
    }
}
