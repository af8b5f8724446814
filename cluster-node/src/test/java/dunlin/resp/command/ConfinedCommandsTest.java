package dunlin.resp.command;

import static org.assertj.core.api.Assertions.assertThat;

import dunlin.resp.Wire;
import dunlin.security.KeyedNode;
import dunlin.security.Worlds;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Runs every command with a confined key. A new command fails here until it has a case. */
class ConfinedCommandsTest {
    /** Each must get the same reply in both {@link Worlds}, which starts as is given after the arrow. */
    private static final String ALIKE = """
            VSIM t-docs VALUES 2 1 0 WITHSCORES WITHATTRIBS -> *[$a
            VSIM t-live ELE a TRUTH -> *[$a $b $c]
            VSIM t-docs ELE secret -> -ERR element not found
            VSIM t-docs VALUES 2 1 0 FILTER .tenant!="t" -> *[]
            VCARD t-docs -> :3
            VDIM t-docs -> :2
            VINFO t-docs -> *[
            VEMB t-docs secret -> $nil
            VEMB t-docs secret RAW -> $nil
            VISMEMBER t-docs secret -> :0
            VGETATTR t-docs secret -> $nil
            VLINKS t-docs a -> *[
            VLINKS t-docs secret -> $nil
            VRANGE t-docs - + -> *[$a $b $c]
            VADD t-docs VALUES 2 1 1 d -> -NOPERM
            VADD t-docs VALUES 2 1 1 d SETATTR {"tenant":"u"} -> -NOPERM
            VADD t-live VALUES 2 1 1 d SETATTR {"tenant":"t"} -> :1
            VADD secret-set VALUES 2 1 1 d SETATTR {"tenant":"t"} -> -NOPERM
            VSETATTR t-docs secret {"tenant":"t"} -> :0
            VSETATTR t-docs a {} -> -NOPERM
            VREM t-docs secret -> :0
            MULTI -> +OK
            VREM t-docs b -> +QUEUED
            VREM t-docs c -> +QUEUED
            VREM t-docs d -> +QUEUED
            VREM t-docs secret-bare -> +QUEUED
            EXPIRE t-docs 1 -> +QUEUED
            VRANGE t-docs - + -> +QUEUED
            EXEC -> *[:1 :1 :1 :0 -NOPERM
            DISCARD -> -ERR
            VRANDMEMBER t-docs 10 -> *[$a]
            VRANDMEMBER t-docs -3 -> *[$a $a $a]
            EXISTS t-docs -> :1
            EXISTS secret-set -> -NOPERM
            TYPE secret-set -> -NOPERM
            TTL secret-set -> -NOPERM
            PTTL secret-set -> -NOPERM
            EXPIRETIME secret-set -> -NOPERM
            PEXPIRETIME secret-set -> -NOPERM
            MEMORY USAGE t-docs -> :0
            KEYS * -> *[$t-docs]
            SCAN 0 COUNT 100 -> *[$0 *[$t-docs]]
            DBSIZE -> :1
            INFO keyspace memory -> $# Memory
            DEL t-docs -> -NOPERM
            UNLINK t-docs -> -NOPERM
            PEXPIRE t-docs 1 -> -NOPERM
            EXPIREAT t-docs 1 -> -NOPERM
            PEXPIREAT t-docs 1 -> -NOPERM
            PERSIST t-docs -> -NOPERM
            RENAME t-docs t-mine -> -NOPERM
            RENAMENX t-docs t-mine -> -NOPERM
            COPY t-docs t-mine -> -NOPERM
            FLUSHDB -> -NOPERM
            FLUSHALL -> -NOPERM
            READONLY -> +OK
            VCARD t-live -> :1
            READWRITE -> +OK
            """;

    /** These concern only the connection or the server's code, so they need only work, and tell nothing of others. */
    private static final String HARMLESS = """
            PING; ECHO a; SELECT 12; TIME; HELLO; AUTH wrong; MEMORY; MEMORY HELP; CONFIG; CONFIG HELP; CONFIG GET *; MODULE
            MODULE HELP; MODULE LIST; COMMAND; COMMAND HELP; COMMAND COUNT; COMMAND INFO; COMMAND DOCS; COMMAND LIST
            COMMAND GETKEYS COPY a b; CLIENT; CLIENT HELP; CLIENT ID; CLIENT GETNAME; CLIENT SETNAME a; CLIENT INFO
            CLIENT SETINFO LIB-NAME a; CLIENT LIST; CLIENT NO-EVICT ON; CLIENT NO-TOUCH ON; RESET; QUIT""";

    @Test
    void everyCommandHasACase() {
        CommandTable table = new CommandTable();
        Stream<String> commands = Stream.concat(ALIKE.lines(), harmless().stream());

        assertThat(commands.map(command -> command.toUpperCase(Locale.ROOT).split(" ", 3))
                        .map(words -> table.named(words[0] + "|" + (words.length > 1 ? words[1] : ""))
                                .or(() -> table.named(words[0]))
                                .orElseThrow())
                        .distinct())
                .containsExactlyInAnyOrderElementsOf(table.all());
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 3})
    void otherElementsDoNotExistForAKeyWithACondition(int partitions) throws IOException {
        Worlds worlds = new Worlds(partitions);
        try (Wire alone = connect(worlds.elementKey, Worlds.ALONE);
                Wire crowded = connect(worlds.elementKey, Worlds.CROWDED)) {
            for (String line : ALIKE.lines().toList()) {
                String[] parts = line.split(" -> ", 2);
                assertThat(crowded.call(parts[0]))
                        .as(line)
                        .startsWith(parts[1])
                        .isEqualTo(alone.call(parts[0]))
                        .doesNotContain(Worlds.SECRET);
            }
        }
        worlds.assertOthersAreUntouched();
    }

    @Test
    void commandsAboutTheConnectionShowNoOtherClient() throws IOException {
        Worlds worlds = new Worlds(1);
        try (Wire other = connect(KeyedNode.WRITE_KEY, 0);
                Wire tenant = connect(worlds.elementKey, Worlds.CROWDED)) {
            other.call("CLIENT SETNAME " + Worlds.SECRET);

            assertThat(tenant.callAll(harmless().toArray(String[]::new)))
                    .noneMatch(reply -> reply.startsWith("-NO") || reply.contains(Worlds.SECRET));
        }
    }

    @Test
    void keyForSomeSetsReachesNoOtherByAnyName() throws IOException {
        Worlds worlds = new Worlds(1);
        try (Wire tenant = connect(worlds.setKey, Worlds.CROWDED)) {
            assertThat(tenant.callAll(
                            "VCARD t-link",
                            "VCARD secret-alias",
                            "EXISTS t-link",
                            "VREM t-link a",
                            "DEL t-link",
                            "DEL t-docs secret-set",
                            "RENAME t-link t-mine",
                            "RENAME t-docs t-link",
                            "RENAME t-docs other",
                            "COPY secret-set t-mine",
                            "COPY t-docs t-link REPLACE",
                            "FLUSHDB"))
                    .allMatch(reply -> reply.startsWith("-NOPERM"));
            assertThat(tenant.callAll("MULTI", "VREM t-link a", "EXEC").getLast())
                    .startsWith("*[-NOPERM");
            assertThat(tenant.callAll("COPY t-live t-copy", "RENAME t-copy t-mine", "VCARD t-mine", "DEL t-mine"))
                    .containsExactly(":1", "+OK", ":5", ":1");
        }
        worlds.assertOthersAreUntouched();
    }

    private static List<String> harmless() {
        return List.of(HARMLESS.split("; |\n", -1));
    }

    private static Wire connect(String key, int db) throws IOException {
        Wire wire = new Wire(KeyedNode.get().respPort());
        assertThat(wire.callAll("AUTH " + key, "SELECT " + db)).containsOnly("+OK");
        return wire;
    }
}
