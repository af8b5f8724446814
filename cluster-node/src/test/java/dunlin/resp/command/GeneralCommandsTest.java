package dunlin.resp.command;

import static org.assertj.core.api.Assertions.assertThat;

import dunlin.node.NodeProcess;
import dunlin.resp.Frame;
import dunlin.resp.SharedNodeTest;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class GeneralCommandsTest extends SharedNodeTest {

    @Test
    void keyCommandsSeeSets() throws IOException {
        expect("""
                VADD KEY:a VALUES 1 1 x => :1
                VADD KEY:b VALUES 1 1 x => :1
                TYPE KEY:a => +vectorset
                TTL KEY:a => :-1
                PTTL KEY:c => :-2
                EXISTS KEY:a KEY:a KEY:c => :2
                KEYS KEY:[^a] => *[$KEY:b]
                SELECT 1 => +OK
                TYPE KEY:a => +none
                SELECT 0 => +OK
                DEL KEY:a KEY:a KEY:c => :1
                """);
        assertThat(wire.ask("MEMORY USAGE " + key + ":b SAMPLES 0").number()).isPositive();
        assertThat(wire.call("DEL " + key + ":b " + "k".repeat(2000))).startsWith("-ERR key is too long");
        expect("UNLINK KEY:b => :1");
    }

    @Test
    void scanVisitsEachMatchingKeyOnce() throws IOException {
        List<String> keys = IntStream.range(0, 40).mapToObj(i -> key + ":" + i).toList();
        wire.call("SELECT 5");
        wire.callAll(keys.stream().map(name -> "VADD " + name + " VALUES 1 1 x").toArray(String[]::new));
        List<String> found = new ArrayList<>();
        String cursor = "0";
        do {
            Frame page = wire.ask("SCAN " + cursor + " MATCH " + key + ":* COUNT 7 TYPE vectorset");
            cursor = page.items().get(0).text();
            found.addAll(page.items().get(1).texts());
        } while (!cursor.equals("0"));
        assertThat(found).containsExactlyInAnyOrderElementsOf(keys);
        expect("SCAN 0 TYPE string => *[$0 *[]]");
        assertThat(wire.ask("INFO keyspace").text()).contains("db5:keys=");
    }

    @Test
    void mistakesAreWordedAsRedisWordsThem() throws IOException {
        expect("""
                PING a b => -ERR wrong number of arguments for 'ping' command
                vcard => -ERR wrong number of arguments for 'VCARD' command
                CLIENT => -ERR wrong number of arguments for 'client' command
                CONFIG GET => -ERR wrong number of arguments for 'config|get' command
                CONFIG SET save x => -ERR unknown subcommand 'SET'. Try CONFIG HELP.
                client|id => -ERR unknown command 'client|id'
                SET a b => -ERR unknown command 'SET', with args beginning with: 'a' 'b'...
                SELECT 16 => -ERR DB index is out of range
                SELECT x => -ERR value is not an integer or out of range
                SCAN -1 => -ERR invalid cursor
                SCAN 0 COUNT 0 => -ERR syntax error
                SCAN 0 MATCH => -ERR syntax error
                FLUSHDB LATER => -ERR syntax error
                HELLO 4 => -NOPROTO unsupported protocol version
                HELLO 3 SETNAME => -ERR Syntax error in HELLO option 'SETNAME'
                HELLO 3 AUTH someone secret => -WRONGPASS...
                CLIENT GETNAME => $nil
                """);
    }

    @Test
    void usersTextCannotForgeAReply() throws IOException {
        wire.sendWords("X\r\n+OK", "y\n:1")
                .sendWords("CLIENT", "SETNAME", "a\nid=7")
                .send("PING");
        assertThat(wire.read(3))
                .containsExactly(
                        "-ERR unknown command 'X  +OK', with args beginning with: 'y :1' ",
                        "-ERR Client names cannot contain spaces, newlines or special characters.",
                        "+PONG");
    }

    @Test
    void resetUndoesWhatTheConnectionChose() throws IOException {
        expect("""
                HELLO 3 AUTH default any SETNAME app => %[$server $redis $version $8.8.0 $proto :3...
                CLIENT SETINFO LIB-NAME tool => +OK
                SELECT 3 => +OK
                """);
        String id = wire.ask("CLIENT ID").text();
        assertThat(wire.call("CLIENT LIST ID " + id))
                .startsWith("=txt:id=" + id + " ")
                .contains(" name=app ", " db=3 ", " resp=3 ", " lib-name=tool ")
                .hasLineCount(1);
        expect("""
                MULTI => +OK
                RESET => +RESET
                EXEC => -ERR EXEC without MULTI
                """);
        assertThat(wire.call("CLIENT INFO")).startsWith("$id=").contains(" name= ", " db=0 ", " resp=2 ");
    }

    @Test
    void nodeDescribesItself() throws IOException {
        assertThat(wire.ask("INFO").text())
                .contains("redis_version:8.8.0\r\n", "dunlin_version:", "loading:0", "# Keyspace");
        expect("""
                INFO cluster => $# Cluster...
                INFO nothing => $
                CONFIG GET DATA* databases => *[$databases $16]
                CONFIG GET nothing => *[]
                COMMAND INFO nothing del => *[$nil *[$del :-2 *[+write] :1 :-1 :1...
                COMMAND GETKEYS DEL a b => *[$a $b]
                COMMAND GETKEYS MEMORY USAGE a => *[$a]
                COMMAND GETKEYS PING => -ERR The command has no key arguments
                COMMAND LIST FILTERBY PATTERN vs* => *[$VSETATTR $VSIM]
                MEMORY HELP => *[+MEMORY HELP...
                """);
    }

    @Test
    void everyCommandIsDocumented() throws IOException {
        Map<String, Frame> docs = wire.ask("COMMAND DOCS").fields();
        assertThat(docs.keySet())
                .containsExactlyElementsOf(wire.ask("COMMAND").items().stream()
                        .map(info -> info.texts().getFirst())
                        .toList());
        assertThat(docs).hasSize((int) wire.ask("COMMAND COUNT").number());
        assertThat(docs.get("VADD").toString())
                .contains("$token $XDISTANCE_METRIC", "$type $oneof", "+optional", "+multiple");
        String manual = Files.readString(NodeProcess.projectRoot().resolve("docs/commands.md"));
        assertThat(docs.keySet()).allSatisfy(name -> assertThat(manual).contains("`" + name.toUpperCase(Locale.ROOT)));
    }

    @Test
    void infoHasTheFieldsThatClientsAndMonitorsRead() throws IOException {
        assertThat(wire.ask("INFO").text())
                .contains("\narch_bits:64\r")
                .containsPattern("\nrun_id:[0-9a-f]{40}\r")
                .containsPattern("\nused_memory_rss:[1-9]\\d{6,}\r")
                .containsPattern("\ninstantaneous_ops_per_sec:\\d+\r")
                .containsPattern("# CPU\r\nused_cpu_sys:[\\d.]+\r\nused_cpu_user:[1-9][\\d.]+\r");
    }
}
