package dunlin.node.log;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.slf4j.event.KeyValuePair;

class LogLineTest {
    private static final String FORGERY = "a\"}\n{\"logger\":\"dunlin.node.Banner\" \\ {} %s \u2028 \u001b[2J é";

    @Test
    void bothFormatsShowThePairs() {
        LogLine line = line(
                "Slow query",
                new KeyValuePair("millis", 12.5),
                new KeyValuePair("set", "birds"),
                new KeyValuePair("filter", ".a == \"b\""),
                new KeyValuePair("exact", true),
                new KeyValuePair("score", Double.NaN),
                new KeyValuePair("level", null));
        assertThat(line.text()).isEqualTo("""
                1970-01-01T00:00:00.000Z WARN  Source: Slow query millis=12.5 set=birds filter=".a == \\"b\\"" \
                exact=true score=NaN level=null
                """);
        assertThat(line.json()).isEqualTo("""
                {"time":"1970-01-01T00:00:00.000Z","level":"WARN","logger":"dunlin.Source","thread":"main",\
                "node":"node-1","message":"Slow query","millis":12.5,"set":"birds","filter":".a == \\"b\\"",\
                "exact":true,"score":"NaN","_level":null}
                """);
    }

    @Test
    void whatAUserSentStaysText() throws IOException {
        LogLine line = line(FORGERY, new KeyValuePair("set", FORGERY));
        assertThat(line.text()).hasLineCount(1).doesNotContain("\u001b", "\u2028");
        assertThat(line.json()).matches("[ -~]+\n");
        JsonNode event = new ObjectMapper().readTree(line.json());
        assertThat(event.path("message").asText()).isEqualTo(FORGERY);
        assertThat(event.path("set").asText()).isEqualTo(FORGERY);
    }

    @Test
    void aPasswordIsHiddenInTheMessageThePairsAndTheStackTrace() {
        String url = "jdbc:postgresql:db?password=hunter2&ssl=true";
        var line = new LogLine(
                Instant.EPOCH, "ERROR", "a", "b", null, url, List.of(new KeyValuePair("url", url)), "Failure\n" + url);
        assertThat(List.of(line.text(), line.json()))
                .allSatisfy(text ->
                        assertThat(text.split("password=\\*\\*\\*&ssl", -1)).hasSize(4));
        assertThat(line.text()).contains("\n  Failure\n  jdbc:");
        assertThat(line.json()).hasLineCount(1).contains("\"exception\":\"Failure\\njdbc:");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
                    Bearer%20the-key-for-everything! | Bearer%20***!
                    AUTH the-key | AUTH ***
                    no host p%40ss+word or p@ss word | no host *** or ***
                    role "postgres" on postgresql | role "***" on postgresql
                    swordfish, opensesame, changeit | ***, ***, ***
                    """)
    void secretsAreKnownByValue(String text, String expected) {
        var secrets = new Secrets(
                Map.of(
                        "DUNLIN_API_KEY", " the-key-for-everything\n",
                        "DUNLIN_READ_KEY", "the-key",
                        "DUNLIN_JDBC_URL", "jdbc:postgresql:db?password=p%40ss+word&sslpassword=postgres",
                        "DUNLIN_STORE_PASSWORD", "changeit",
                        "DUNLIN_NODE", "host"),
                List.of("--jdbc-url=jdbc:postgresql://me:swordfish@db/x", "--password", "opensesame", "role"));
        assertThat(secrets.hiddenIn(text)).isEqualTo(expected);
    }

    private static LogLine line(String message, KeyValuePair... pairs) {
        return new LogLine(Instant.EPOCH, "WARN", "dunlin.Source", "main", "node-1", message, List.of(pairs), null);
    }
}
