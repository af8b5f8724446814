package dunlin.resp.command;

import static org.assertj.core.api.Assertions.assertThat;

import dunlin.resp.SharedNodeTest;
import dunlin.resp.Wire;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TransactionTest extends SharedNodeTest {

    private String exec(String... commands) throws IOException {
        expect("MULTI => +OK");
        for (String command : commands) {
            expect(command + " => +QUEUED");
        }
        return wire.call("EXEC").replace(key, "KEY");
    }

    @Test
    void readsSeeTheWritesBeforeThem() throws IOException {
        assertThat(exec(
                        "VCARD KEY",
                        "VADD KEY VALUES 2 3 4 a BIN",
                        "VADD KEY:b VALUES 1 1 b",
                        "VSIM KEY ELE a",
                        "VEMB KEY a",
                        "DEL KEY KEY:b",
                        "VCARD KEY",
                        "PING"))
                .isEqualTo("*[:0 :1 :1 *[$a] *[$3 $4] :2 :0 +PONG]");
        assertThat(exec()).isEqualTo("*[]");
    }

    @Test
    void commandThatFailsInExecFailsAlone() throws IOException {
        assertThat(exec("VADD KEY VALUES 1 1 a", "VADD KEY VALUES 2 1 1 b", "VADD KEY VALUES 1 x c", "VCARD KEY"))
                .isEqualTo("*[:1 -ERR Vector dimension mismatch - got 2 but set has 1"
                        + " -ERR invalid vector specification: 'x' is not a finite number :1]");
    }

    @Test
    void commandsThatSpanADatabaseKeepTheirPlace() throws IOException {
        assertThat(exec(
                        "KEYS KEY",
                        "VADD KEY VALUES 1 1 a",
                        "KEYS KEY",
                        "SELECT 4",
                        "KEYS KEY",
                        "SELECT 0",
                        "DEL KEY",
                        "KEYS KEY"))
                .isEqualTo("*[*[] :1 *[$KEY] +OK *[] +OK :1 *[]]");
    }

    @Test
    void protocolMayChangeWithinTheReply() throws IOException {
        assertThat(exec("VISMEMBER KEY a", "HELLO 3", "VISMEMBER KEY a"))
                .startsWith("*[:0 %[")
                .endsWith(" #f]");
    }

    @ParameterizedTest
    @ValueSource(strings = {"NOTHING", "VREM a", "CLIENT NOTHING"})
    void commandThatCannotBeQueuedAbortsTheTransaction(String command) throws IOException {
        expect("""
                MULTI => +OK
                VADD KEY VALUES 1 1 a => +QUEUED
                %s => -ERR...
                VADD KEY VALUES 1 1 b => +QUEUED
                EXEC => -EXECABORT Transaction discarded because of previous errors.
                EXISTS KEY => :0
                """.formatted(command));
    }

    @Test
    void discardForgetsTheQueue() throws IOException {
        expect("""
                DISCARD => -ERR DISCARD without MULTI
                MULTI => +OK
                MULTI => -ERR MULTI calls can not be nested
                SELECT 1 => +QUEUED
                VADD KEY VALUES 1 1 a => +QUEUED
                DISCARD => +OK
                EXEC => -ERR EXEC without MULTI
                EXISTS KEY => :0
                """);
        assertThat(wire.call("CLIENT INFO")).contains(" db=0 ");
    }

    @Test
    void anotherClientNeverSeesHalfATransaction() throws IOException {
        int rounds = 40;
        int size = 25;
        try (Wire reader = connect()) {
            for (int round = 1; round <= rounds; round++) {
                wire.send("MULTI", "DEL " + key);
                for (int i = 0; i < size; i++) {
                    wire.send("VADD " + key + " VALUES 1 1 " + round + ":" + i);
                }
                wire.send("EXEC").flush();
                List<String> names;
                do {
                    names = reader.ask("VRANGE " + key + " - +").texts();
                    assertThat(names.size()).isIn(size, round == 1 ? 0 : size);
                } while (!names.contains(round + ":0"));
            }
        }
    }
}
