package dunlin.resp;

import static org.assertj.core.api.Assertions.assertThat;

import dunlin.resp.protocol.RequestDecoder;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class PipeliningTest extends SharedNodeTest {

    @Test
    void eachCommandSeesExactlyTheWritesBeforeIt() throws IOException {
        List<String> expected = new ArrayList<>();
        for (int i = 0; i < 60; i++) {
            wire.send("VADD " + key + " VALUES 1 1 e" + i, "ECHO " + i, "VCARD " + key, "KEYS " + key);
            expected.addAll(List.of(":1", "$" + i, ":" + (i % 20 + 1), "*[$" + key + "]"));
            if (i % 20 == 19) {
                wire.send("DEL " + key + ":other " + key, "EXISTS " + key);
                expected.addAll(List.of(":1", ":0"));
            }
        }
        assertThat(wire.read(expected.size())).isEqualTo(expected);
    }

    @Test
    void writeWaitsForTheSearchesBeforeIt() throws IOException {
        int size = 20_000;
        for (int i = 0; i < size; i++) {
            wire.send("VADD " + key + " VALUES 3 1 " + i % 150 + " " + i / 150 + " e" + i);
        }
        assertThat(wire.read(size)).containsOnly(":1");
        for (int i = 0; i < 5; i++) {
            wire.send("VSIM " + key + " ELE e" + i + " TRUTH COUNT " + size, "VREM " + key + " e" + i);
        }
        for (int i = 0; i < 5; i++) {
            assertThat(wire.read().texts()).hasSize(size - i).contains("e" + i);
            assertThat(wire.read()).hasToString(":1");
        }
        expect("DEL KEY => :1");
    }

    @Test
    void repliesKeepTheProtocolAndDatabaseOfTheirMoment() throws IOException {
        String add = "VADD " + key + " VALUES 1 1 a";
        List<String> replies = wire.callAll(add, "HELLO 3", add, "SELECT 2", add, "RESET", add);
        assertThat(replies.remove(1)).startsWith("%[");
        assertThat(replies).containsExactly(":1", "#f", "+OK", "#t", "+RESET", ":0");
    }

    @Test
    @Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
    void clientMayWriteFarMoreThanTheSocketsHoldBeforeItReads() throws IOException {
        String filler = "x".repeat(400_000);
        int rounds = 80;
        for (int i = 0; i < rounds; i++) {
            wire.send("VADD " + key + " VALUES 1 1 a", "VCARD " + key, "ECHO " + i + filler);
        }
        for (int i = 0; i < rounds; i++) {
            assertThat(wire.read(3)).containsExactly(i == 0 ? ":1" : ":0", ":1", "$" + i + filler);
        }
    }

    @Test
    void clientThatHalfClosesGetsItsReplies() throws IOException {
        for (int i = 0; i < 50; i++) {
            wire.send("VADD " + key + " VALUES 1 1 e" + i, "VCARD " + key);
        }
        wire.sendRaw("*2\r\n$4\r\nECHO").halfClose();
        assertThat(wire.readUntilClosed()).hasSize(100).endsWith(":1", ":50");
    }

    @Test
    void quitAnswersWhatCameBeforeAndRunsNothingAfter() throws IOException {
        wire.send("VADD " + key + " VALUES 1 1 a", "QUIT", "DEL " + key);
        assertThat(wire.readUntilClosed()).containsExactly(":1", "+OK");
        try (Wire other = connect()) {
            assertThat(other.call("VCARD " + key)).isEqualTo(":1");
        }
    }

    @Test
    void inlineCommandsMixWithFramedOnes() throws IOException {
        wire.sendRaw("vadd " + key + " values 1 1 \"two words\"\r\n\r\n*0\r\n")
                .send("VRANGE " + key + " - +")
                .sendRaw("PING\n");
        assertThat(wire.read(3)).containsExactly(":1", "*[$two words]", "+PONG");
    }

    static Stream<Arguments> brokenFrames() {
        return Stream.of(
                Arguments.of("*x\r\n", "invalid multibulk length"),
                Arguments.of("*2000000000\r\n", "invalid multibulk length: the limit"),
                Arguments.of("*1\r\n+PING\r\n", "expected '$', got '+'"),
                Arguments.of("*1\r\n\r\n", "expected '$', got ' '"),
                Arguments.of("*1\r\n$-1\r\n", "invalid bulk length"),
                Arguments.of("*1\r\n$2000000000\r\n", "invalid bulk length: the limit"),
                Arguments.of("*1\r\n$3\r\nPING\r\n", "a bulk string does not end"),
                Arguments.of("ECHO \"a\r\n", "unbalanced quotes"),
                Arguments.of("a".repeat(RequestDecoder.MAX_INLINE_BYTES), "too big inline request"));
    }

    @ParameterizedTest(name = "{1}")
    @MethodSource("brokenFrames")
    void brokenFrameEndsTheConnectionAfterTheEarlierReplies(String frame, String error) throws IOException {
        wire.send("VADD " + key + " VALUES 1 1 a").sendRaw(frame).send("PING");
        assertThat(wire.readUntilClosed())
                .satisfiesExactly(
                        first -> assertThat(first).isEqualTo(":1"),
                        last -> assertThat(last).startsWith("-ERR Protocol error: " + error));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "POST / HTTP/1.1\r\nHost: localhost",
                "GET /it's HTTP/1.0",
                "DEL KEY HTTP/1.1",
                "PRI * HTTP/2.0",
                "host: localhost"
            })
    void clientThatSpeaksHttpRunsNothing(String head) throws IOException {
        expect("VADD KEY VALUES 1 1 a => :1");
        try (Wire browser = connect()) {
            browser.sendRaw(head.replace("KEY", key) + "\r\n\r\nDEL " + key + "\r\n");
            assertThat(browser.readUntilClosed()).isEmpty();
        }
        expect("EXISTS KEY => :1");
    }
}
