package dunlin.node;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import picocli.CommandLine;

/** The help, and the answers to a command, flag, variable or property that does not exist. */
class UsageTest {
    /** Gets past the checks of the settings, and then fails before it starts anything. */
    private static final String DOOMED = "serve --node=a --data=";

    /** With these a mistake that slips through still starts no node and reaches none. */
    private final Map<String, String> variables =
            new HashMap<>(Map.of("DUNLIN_NODE", "no/name", "DUNLIN_NODES", "0", "DUNLIN_URL", "no url"));

    private final Properties properties = new Properties();

    private record Outcome(int status, String out, String err) {}

    static Set<String> commands() {
        return Main.commandLine(Map.of()).getSubcommands().keySet();
    }

    @ParameterizedTest
    @MethodSource("commands")
    void everyCommandHasHelpAndAVersion(String command) {
        Outcome help = run(command + " --help");
        assertThat(help.status()).isZero();
        assertThat(help.out()).startsWith("Usage: dunlin " + command).contains("Shows this help.");
        assertThat(run("help " + command)).isEqualTo(help);
        assertThat(run(command + " --version")).isEqualTo(new Outcome(0, "Dunlin " + Version.NUMBER + "\n", ""));
    }

    @Test
    void withoutACommandTheCommandsAreListed() {
        String list = run("--help").out();
        assertThat(list).contains(commands());
        assertThat(run("help")).isEqualTo(new Outcome(0, list, ""));
        assertThat(run("")).isEqualTo(new Outcome(2, "", list));
    }

    @Test
    void eachLauncherListsOnlyItsOwnCommands() {
        assertThat(run("--help").out()).contains("  prepare ").doesNotContain("  test ", "bench", "faults", "package");
        properties.setProperty("dunlin.checkout", "true");
        assertThat(run("--help").out())
                .contains("  test ", "  bench ", "  faults ", "  package ", "  release-check ", "  kubernetes-check ")
                .doesNotContain("prepare");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
                    srve | unknown command 'srve'; did you mean serve? (see dunlin --help)
                    server --help | unknown command 'server'; did you mean serve?
                    help stauts | unknown command 'stauts'; did you mean status?
                    version | did you mean --version?
                    frobnicate | unknown command 'frobnicate' (see
                    bench | bench works only in a checkout
                    serve --resp-prot 1 | unknown flag --resp-prot; did you mean --resp-port? (see dunlin serve --help)
                    serve --jdbc=hunter2 | unknown flag --jdbc; did you mean --jdbc-url?
                    serve --api-key hunter2 | unknown flag --api-key; set the variable DUNLIN_API_KEY
                    serve --nodes 3 | --nodes is a flag of cluster, not of serve
                    --nodes 3 cluster | --nodes is a flag of cluster, and goes after the command
                    status --ulr x --help | did you mean --url?
                    status now | 'now' is one argument too many for status
                    move birds | 'NODE'
                    serve --log-format xml | --log-format
                    """)
    void aMistakeIsNamedWithWhatWasMeant(String line, String message) {
        assertThat(refusal(line)).contains(message);
    }

    @ParameterizedTest
    @CsvSource(textBlock = """
                    serve, DUNLIN_RESP_PROT, DUNLIN_RESP_PORT
                    cluster, DUNLIN_APIKEY, DUNLIN_API_KEY
                    serve, DUNLIN_JAVA_OPTIONS, DUNLIN_JAVA_OPTS
                    status, DUNLIN_ULR, DUNLIN_URL
                    """)
    void anUnknownVariableIsRefusedWithoutItsValue(String command, String typed, String meant) {
        variables.put(typed, "hunter2");
        assertThat(refusal(command)).contains("unknown variable " + typed + "; did you mean " + meant + "?");
        assertThat(run("help " + command).status()).isZero();
    }

    @Test
    void variablesOfOtherCommandsTheLauncherTheTestsAndKubernetesPass() {
        """
        NODES=2 URL=elsewhere JAVA_OPTS=-Xmx1g JDK_FOLDERS=/opt TEST_POSTGRES=embedded HOME=/opt/dunlin VERSION=1 TYPO=
        SERVICE_HOST=10.0.0.1 SERVICE_PORT=6379 SERVICE_PORT_RESP=6379 PORT=tcp://10.0.0.1:6379
        PORT_6379_TCP=tcp://10.0.0.1:6379 PORT_6379_TCP_PROTO=tcp PORT_6379_TCP_PORT=6379 PORT_6379_TCP_ADDR=10.0.0.1
        HTTP_SERVICE_HOST=10.0.0.2 HTTP_PORT=tcp://10.0.0.2:80 HTTP_PORT_80_TCP=tcp://10.0.0.2:80
        """.lines()
                .flatMap(line -> Stream.of(line.split(" ")))
                .map(pair -> pair.split("=", 2))
                .forEach(pair -> variables.put("DUNLIN_" + pair[0], pair[1]));
        assertThat(run(DOOMED).err()).contains("--data must name a folder");

        variables.put("DUNLIN_PORT", "6379");
        assertThat(refusal(DOOMED)).contains("unknown variable DUNLIN_PORT;");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
                    dunlin.failover-milis | 4000 | did you mean dunlin.failover-millis?
                    dunlin.resp-port | 1 | unknown property -Ddunlin.resp-port (see
                    dunlin.failover-millis | 8s | must be a number from 1000
                    dunlin.failover-millis | 999 | must be a number from 1000
                    dunlin.http.body-timeout | soon | must be a duration
                    dunlin.crashAt | NOWHERE:1 | must be the name of a fault point
                    dunlin.pauseAt | AFTER_VIEW:5,NOWHERE:5 | must be a list of fault points
                    """)
    void anUnknownPropertyOrASenselessValueIsRefused(String name, String value, String message) {
        properties.setProperty(name, value);
        assertThat(refusal(DOOMED)).contains(message);
    }

    @Test
    void aSwitchStaysOnWhenItsVariableIsSetToo() {
        variables.put("DUNLIN_NO_WAIT", "true");
        assertThat(noWait("drain a")).isTrue();
        assertThat(noWait("drain a --no-wait")).isTrue();
        assertThat(noWait("drain a --no-wait --no-wait")).isTrue();
        assertThat(noWait("drain a --no-wait=false")).isFalse();
        variables.put("DUNLIN_NO_WAIT", "perhaps");
        assertThat(refusal("drain a")).contains("DUNLIN_NO_WAIT");
    }

    private boolean noWait(String line) {
        var parsed = Main.commandLine(variables).parseArgs(line.split(" "));
        return parsed.subcommand().commandSpec().findOption("--no-wait").getValue();
    }

    @Test
    void aConfigFileMayHoldPekkosKeysButNotTheNodes(@TempDir Path folder) throws IOException {
        Path file = Files.writeString(folder.resolve("my.conf"), "pekko.loglevel = INFO\n");
        properties.setProperty("config.file", file.toString());
        properties.setProperty("dunlin.http.reply-timeout", "90s");
        assertThat(run(DOOMED).err()).contains("--data must name a folder");

        Files.writeString(file, "dunlin.http.body-timeout = 1s\n");
        assertThat(refusal(DOOMED)).contains(file + " would have no effect");
    }

    private String refusal(String line) {
        Outcome outcome = run(line);
        assertThat(outcome.status()).as(outcome.err()).isEqualTo(2);
        assertThat(outcome.out()).isEmpty();
        assertThat(outcome.err()).hasLineCount(1).startsWith("dunlin: ").doesNotContain("hunter2");
        return outcome.err();
    }

    private Outcome run(String line) {
        var out = new StringWriter();
        var err = new StringWriter();
        CommandLine commands = Main.commandLine(variables, properties)
                .setOut(new PrintWriter(out))
                .setErr(new PrintWriter(err));
        int status = commands.execute(line.isEmpty() ? new String[0] : line.split(" "));
        return new Outcome(status, out.toString(), err.toString());
    }
}
