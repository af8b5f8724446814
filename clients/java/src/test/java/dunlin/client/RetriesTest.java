package dunlin.client;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A faulty node is listed before the real one. */
class RetriesTest {
    private static final List<Element> KNOT = List.of(new Element("knot", 1));

    private final VectorSet real = Fixtures.newSet();
    private AutoCloseable faulty = () -> {};

    @AfterEach
    void stop() throws Exception {
        faulty.close();
    }

    @ParameterizedTest
    @ValueSource(strings = {"down", "503 unavailable", "hangs up", "504 outcome-unknown", "502", "silent"})
    void readGoesOnToTheNextNode(String fault) throws IOException {
        real.upsert(KNOT);
        assertThat(behind(fault).count()).isOne();
    }

    @ParameterizedTest
    @ValueSource(strings = {"down", "503 unavailable"})
    void writeThatNoNodeHasTakenIsSentAgain(String fault) throws IOException {
        assertThat(behind(fault).upsert(KNOT).created()).isOne();
    }

    @ParameterizedTest
    @ValueSource(strings = {"hangs up", "504 outcome-unknown", "502", "503"})
    void writeThatMayBeCommittedIsNotSentAgain(String fault) throws IOException {
        VectorSet set = behind(fault);
        assertThatThrownBy(() -> set.upsert(KNOT))
                .isInstanceOfSatisfying(
                        DunlinException.class,
                        e -> assertThat(e.kind()).isEqualTo(DunlinException.Kind.OUTCOME_UNKNOWN));
        assertThat(real.exists()).isFalse();
        assertThat(set.upsert(KNOT).created()).isOne();
    }

    private VectorSet behind(String fault) throws IOException {
        return DunlinClient.builder()
                .urls("http://127.0.0.1:" + start(fault), Fixtures.URL)
                .timeout(Duration.ofSeconds(fault.equals("silent") ? 2 : 60))
                .build()
                .set(real.name());
    }

    private int start(String fault) throws IOException {
        var loopback = new InetSocketAddress("127.0.0.1", 0);
        if (fault.equals("down")) {
            var unheard = new Socket();
            faulty = unheard;
            unheard.bind(loopback);
            return unheard.getLocalPort();
        }
        HttpServer server = HttpServer.create(loopback, 0);
        faulty = () -> server.stop(0);
        server.createContext("/", exchange -> {
            exchange.getRequestBody().readAllBytes();
            if (fault.matches("\\d.*")) {
                byte[] body =
                        (fault.length() > 3 ? "{\"code\":\"" + fault.substring(4) + "\"}" : "<html>").getBytes(UTF_8);
                exchange.sendResponseHeaders(Integer.parseInt(fault.substring(0, 3)), body.length);
                exchange.getResponseBody().write(body);
            }
            if (!fault.equals("silent")) {
                exchange.close();
            }
        });
        server.start();
        return server.getAddress().getPort();
    }
}
