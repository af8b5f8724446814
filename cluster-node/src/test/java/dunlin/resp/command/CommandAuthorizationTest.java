package dunlin.resp.command;

import static dunlin.security.KeyedNode.READ_KEY;
import static dunlin.security.KeyedNode.WRITE_KEY;
import static org.assertj.core.api.Assertions.assertThat;

import dunlin.resp.Wire;
import dunlin.security.KeyedNode;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.FieldSource;

/** What each command needs is stated here a second time, so that a new command fails until somebody has decided. */
class CommandAuthorizationTest {
    private static final String NO_KEY = "-NOAUTH Authentication required.";
    private static final String WRONG_KEY = "-WRONGPASS invalid username-password pair or user is disabled.";

    private static final List<String> OPEN = List.of("auth", "hello", "quit", "reset");

    private static final List<String> READS = List.of("""
            VSIM VCARD VDIM VINFO VEMB VISMEMBER VGETATTR VLINKS VRANDMEMBER VRANGE
            exists type ttl pttl expiretime pexpiretime keys scan dbsize memory memory|help memory|usage
            ping echo select readonly readwrite multi exec discard info time
            client client|help client|id client|getname client|setname client|setinfo client|info client|list
            client|no-evict client|no-touch
            config config|help config|get module module|help module|list
            command command|help command|count command|info command|docs command|list command|getkeys
            """.strip().split("\\s+"));

    private static final List<String> WRITES = List.of(
            "VADD",
            "VREM",
            "VSETATTR",
            "del",
            "unlink",
            "flushdb",
            "flushall",
            "expire",
            "pexpire",
            "expireat",
            "pexpireat",
            "persist",
            "rename",
            "renamenx",
            "copy");

    private final CommandTable table = new CommandTable();
    private Wire wire;

    @BeforeEach
    void connect() throws IOException {
        wire = new Wire(KeyedNode.get().respPort());
    }

    @AfterEach
    void disconnect() throws IOException {
        wire.close();
    }

    @Test
    void everyCommandHasACase() {
        assertThat(table.all())
                .extracting(Command::name)
                .containsExactlyInAnyOrderElementsOf(
                        Stream.of(OPEN, READS, WRITES).flatMap(List::stream).toList());
    }

    @ParameterizedTest
    @FieldSource("OPEN")
    void greetingNeedsNoKey(String name) throws IOException {
        assertThat(wire.call(example(name))).isNotEqualTo(NO_KEY);
    }

    @ParameterizedTest
    @FieldSource("READS")
    void readNeedsEitherKey(String name) throws IOException {
        // A container with no subcommand is wrong whoever sends it.
        assertThat(wire.call(example(name))).isIn(NO_KEY, "-ERR wrong number of arguments for '" + name + "' command");
        for (String key : List.of(READ_KEY, WRITE_KEY)) {
            assertThat(wire.callAll("RESET", "AUTH " + key, example(name))).noneMatch(reply -> reply.startsWith("-NO"));
        }
    }

    @ParameterizedTest
    @FieldSource("WRITES")
    void writeNeedsTheFullKey(String name) throws IOException {
        assertThat(wire.callAll(example(name), "AUTH " + READ_KEY, example(name), "AUTH " + WRITE_KEY))
                .containsExactly(NO_KEY, "+OK", "-NOPERM the read-only key cannot run '" + name + "'", "+OK");
        assertThat(wire.call(example(name))).doesNotStartWith("-NO");
    }

    @Test
    void helloTakesAKey() throws IOException {
        assertThat(wire.call("HELLO 3")).startsWith("-NOAUTH");
        assertThat(wire.callAll("HELLO 3 AUTH default wrong", "HELLO 3 AUTH root " + WRITE_KEY, "PING"))
                .containsExactly(WRONG_KEY, WRONG_KEY, NO_KEY);
        assertThat(wire.call("HELLO 3 AUTH default " + WRITE_KEY)).startsWith("%[");
        assertThat(wire.call("VADD " + Wire.freshKey() + " VALUES 2 1 0 a")).isEqualTo("#t");
    }

    @Test
    void wrongKeyChangesNothingAndResetForgetsTheRightOne() throws IOException {
        assertThat(wire.callAll("AUTH default " + READ_KEY, "AUTH wrong", "PING", "RESET", "PING"))
                .containsExactly("+OK", WRONG_KEY, "+PONG", "+RESET", NO_KEY);
    }

    @Test
    void readKeyCannotWriteThroughATransaction() throws IOException {
        String key = Wire.freshKey();
        List<String> replies =
                wire.callAll("AUTH " + READ_KEY, "MULTI", "VADD " + key + " VALUES 2 1 0 a", "EXEC", "EXISTS " + key);
        assertThat(replies.get(2)).startsWith("-NOPERM");
        assertThat(replies.get(3)).startsWith("-EXECABORT");
        assertThat(replies.get(4)).isEqualTo(":0");
    }

    @Test
    void strangerCannotSendALargeRequest() throws IOException {
        assertThat(wire.sendRaw("*2\r\n$4\r\nECHO\r\n$1000000\r\n").readUntilClosed())
                .containsExactly(NO_KEY);
    }

    @Test
    void largeRequestMayFollowTheKeyInOnePipeline() throws IOException {
        String large = "x".repeat(100_000);
        assertThat(wire.callAll("AUTH " + READ_KEY, "ECHO " + large)).containsExactly("+OK", "$" + large);
    }

    @Test
    void noReplyShowsAKey() throws IOException {
        assertThat(wire.callAll("AUTH " + READ_KEY, "CONFIG GET *", "INFO everything", "CLIENT LIST"))
                .allSatisfy(reply -> assertThat(reply).doesNotContain(WRITE_KEY, READ_KEY));
    }

    /** The command with as many arguments as it needs, right or not. */
    private String example(String name) {
        Command command = table.named(name.toUpperCase(Locale.ROOT)).orElseThrow();
        boolean container = !table.subcommands(name).isEmpty();
        int arguments = container ? 0 : Math.abs(command.arity()) - (command.isSubcommand() ? 2 : 1);
        return name.replace('|', ' ') + " 0".repeat(arguments);
    }
}
