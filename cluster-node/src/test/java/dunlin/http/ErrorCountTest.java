package dunlin.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dunlin.node.NodeProcess;
import dunlin.security.KeyedNode;
import java.io.IOException;
import java.util.Arrays;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import redis.clients.jedis.Jedis;

/** The count behind the console's error rate takes each error reply once, wherever the request was refused. */
class ErrorCountTest {
    private static final String SET = "/v1/sets/error-count";

    private final NodeProcess node = KeyedNode.get();
    private final Api api = new Api(node.httpPort());
    private long before;

    @BeforeEach
    void createSet() {
        send(KeyedNode.WRITE_KEY, "PUT", SET + "/elements/a", "{'vector': [1]}").ok();
        before = errors();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            read  | POST | /search     | {'vector': [1]}                   | 200
            read  | POST | /search     | {'vector':                        | 400
            read  | POST | /search     | {'vector': [1], 'filter': '.n >'} | 400
            read  | POST | /search     | {'vector': [1, 2]}                | 400
            wrong | POST | /search     | {'vector': [1]}                   | 401
            read  | PUT  | /elements/a | {'vector': [1]}                   | 403
            read  | GET  | /nothing    | ``                                | 404
            """)
    void httpRequestCountsIfItFails(String key, String method, String rest, String body, int status) {
        Answer answer = send(key.equals("read") ? KeyedNode.READ_KEY : key, method, SET + rest, body);

        assertThat(answer.status()).isEqualTo(status);
        assertThat(errors() - before).isEqualTo(status == 200 ? 0 : 1);
    }

    @Test
    void requestThatIsNotHttpCounts() throws IOException {
        assertThat(RawConnection.exchange(api, RawConnection.head("GET", "/v1/sets/a b"))
                        .status())
                .isGreaterThanOrEqualTo(400);
        assertThat(errors() - before).isOne();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            false | VCARD error-count                     | NOAUTH
            false | AUTH wrong                            | WRONGPASS
            true  | NONSENSE                              | unknown command
            true  | VSIM error-count ELE a FILTER .n>     | ERR
            true  | VSIM error-count VALUES 2 1 1         | ERR
            true  | VREM error-count a                    | NOPERM
            """)
    void respErrorCounts(boolean signedIn, String command, String error) {
        String[] words = command.split(" ", -1);
        try (Jedis client = node.jedis()) {
            if (signedIn) {
                client.auth(KeyedNode.READ_KEY);
            }
            // The client's own greeting may have been refused.
            before = errors();
            assertThatThrownBy(() -> client.sendCommand(
                            () -> words[0].getBytes(UTF_8), Arrays.copyOfRange(words, 1, words.length)))
                    .hasMessageContaining(error);
        }
        assertThat(errors() - before).isOne();
    }

    private long errors() {
        return send(KeyedNode.READ_KEY, "GET", "/v1/cluster/stats", "")
                .ok()
                .at("/nodes/0/errors")
                .asLong();
    }

    private Answer send(String key, String method, String target, String body) {
        return api.send(method, target, body, "Authorization", "Bearer " + key);
    }
}
