package dunlin.resp.command;

import static org.assertj.core.api.Assertions.assertThat;

import dunlin.node.NodeProcess;
import dunlin.resp.Wire;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The replies are those that Redis 8.8 gives, but for a COPY that succeeds: it cannot copy a vector set. */
class RenameCommandsTest {
    private static final String SCRIPT = """
            VADD a VALUES 2 1 2 x -> :1
            RENAME no b -> -ERR no such key
            RENAME no no -> -ERR no such key
            RENAMENX no b -> -ERR no such key
            RENAME a a -> +OK
            RENAMENX a a -> :0
            COPY a a -> -ERR source and destination objects are the same
            COPY no no DB 0 -> -ERR source and destination objects are the same
            COPY no b -> :0
            COPY a b DB 16 -> -ERR DB index is out of range
            COPY a b DB x -> -ERR value is not an integer or out of range
            COPY a b DB -> -ERR syntax error
            COPY a b FOO -> -ERR syntax error
            EXPIREAT a 4000000000 -> :1
            COPY a b -> :1
            VADD a VALUES 2 2 1 y -> :1
            COPY a b -> :0
            VRANGE b - + -> *[$x]
            EXPIRETIME b -> :4000000000
            RENAMENX a b -> :0
            COPY a b REPLACE -> :1
            PERSIST b -> :1
            RENAME b a -> +OK
            TTL a -> :-1
            EXISTS a b -> :1
            MULTI -> +OK
            VREM a x -> +QUEUED
            RENAMENX a b -> +QUEUED
            VRANGE b - + -> +QUEUED
            EXEC -> *[:1 :1 *[$y]]
            COPY b b DB 1 -> :1
            SELECT 1 -> +OK
            VRANGE b - + -> *[$y]
            """;

    @Test
    void pipelineOfRenamesAndCopiesIsAnsweredAsRedisAnswers() throws IOException {
        String prefix = Wire.freshKey();
        List<String[]> steps = SCRIPT.lines().map(line -> line.split(" -> ", 2)).toList();
        String[] commands = steps.stream()
                .map(step -> step[0].replaceAll(" (a|b|no)\\b", " " + prefix + "$1"))
                .toArray(String[]::new);

        try (Wire wire = new Wire(NodeProcess.shared().respPort())) {
            assertThat(wire.callAll(commands))
                    .containsExactlyElementsOf(
                            steps.stream().map(step -> step[1]).toList());
            assertThat(wire.call("COMMAND GETKEYS COPY from to REPLACE")).isEqualTo("*[$from $to]");
        }
    }
}
