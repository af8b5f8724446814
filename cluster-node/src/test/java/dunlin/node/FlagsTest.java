package dunlin.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dunlin.cluster.Applicant;
import dunlin.node.log.LogText;
import dunlin.node.settings.Addresses;
import dunlin.node.settings.NodeSettings;
import dunlin.security.Gate;
import dunlin.security.Keys;
import dunlin.service.Limits;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import picocli.CommandLine;
import picocli.CommandLine.Model.OptionSpec;

class FlagsTest {

    @Test
    void withNoFlagsANodeListensOnLoopbackAndKeepsItsDataHere() {
        assertThat(settings(Map.of(), ""))
                .isEqualTo(new NodeSettings(
                        Path.of("data").toAbsolutePath(),
                        null,
                        new Applicant(null, List.of(), Version.NUMBER),
                        "",
                        Addresses.of("127.0.0.1", 6379, 8080, 7626, 17355),
                        Limits.DEFAULT,
                        0,
                        Duration.ofMinutes(1),
                        Duration.ofMillis(250),
                        Duration.ofSeconds(45),
                        new Gate(Keys.from(Map.of()), null),
                        Optional.empty(),
                        Optional.empty()));
    }

    @Test
    void everyFlagSetsItsOwnSettingAndHasAVariable() {
        String flags = "--data=d --node=n --host=127.0.0.2 --resp-port=1 --http-port=2 --management-port=3"
                + " --cluster-port=4 --join=127.0.0.2:4 --cluster-host=127.0.0.2 --jdbc-url=jdbc:sqlite:f --memory=3g --max-dimensions=1"
                + " --max-key-bytes=2 --max-name-bytes=3k --max-attribute-bytes=4KiB --max-request-bytes=5MB"
                + " --max-count=6 --max-effort=7 --max-filter-bytes=8b --max-filter-depth=9 --max-json-depth=10"
                + " --max-connections=11 --max-output-bytes=12G --handoff-seconds=13 --app-version=1.2.3-rc1"
                + " --slow-query-millis=14 --read-timeout-millis=15";
        Map<String, String> variables = Stream.of(flags.split(" "))
                .map(flag -> flag.split("=", 2))
                .collect(Collectors.toMap(
                        pair -> "DUNLIN"
                                + pair[0].substring(1).replace('-', '_').toUpperCase(Locale.ROOT),
                        pair -> pair[1]));
        assertThat(settings(Map.of(), flags))
                .isEqualTo(settings(variables, ""))
                .isEqualTo(new NodeSettings(
                        Path.of("d").toAbsolutePath(),
                        "jdbc:sqlite:f",
                        new Applicant("n", List.of("127.0.0.2:4"), "1.2.3-rc1"),
                        "",
                        Addresses.of("127.0.0.2", 1, 2, 3, 4),
                        new Limits(1, 2, 3 << 10, 4 << 10, 5 << 20, 6, 7, 8, 9, 10, 11, 12L << 30),
                        3L << 30,
                        Duration.ofSeconds(13),
                        Duration.ofMillis(14),
                        Duration.ofMillis(15),
                        new Gate(Keys.from(Map.of()), null),
                        Optional.empty(),
                        Optional.empty()));
    }

    @Test
    void aFlagOverridesItsVariableEvenABadOne() {
        var variables = Map.of("DUNLIN_NODE", "a", "DUNLIN_MEMORY", "lots", "DUNLIN_HOST", "", "DUNLIN_VERSION", "1");
        assertThat(settings(variables, "--node=b --memory=1k")).isEqualTo(settings(Map.of(), "--node=b --memory=1024"));
    }

    @Test
    void theClusterPortStaysOnLoopbackWhenTheApisListenEverywhere() {
        Addresses addresses = settings(Map.of(), "--host=0.0.0.0 --join=127.0.0.1:17355 --allow-unauthenticated")
                .addresses();
        assertThat(addresses.resp().host()).isEqualTo("0.0.0.0");
        assertThat(addresses.cluster().address().getAddress().isLoopbackAddress())
                .isTrue();
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', textBlock = """
                    --resp-port=65536; --resp-port must be from 0 to 65535
                    --max-count=0; --max-count must be from 1
                    --max-request-bytes=2g; --max-request-bytes must be from 1 to 1g, not 2g
                    --memory=1.5g; is not a size
                    --memory=99999999999t; is too large
                    --node=a/b; --node must be
                    --data=; --data must name a folder
                    --host=127.0.0.1:80; is not a host name
                    --join=127.0.0.1; --join takes HOST:PORT
                    --join=127.0.0.1:0; --join takes HOST:PORT
                    --join=127.0.0.1:70000; a port in --join must be
                    --join=192.0.2.1:17355; --join names an address beyond loopback
                    --cluster-host=0.0.0.0; --cluster-host must be one definite address
                    --handoff-seconds=-1; --handoff-seconds must not be negative
                    --app-version=latest; --app-version must be like
                    --discover-pods=a=b --join=127.0.0.1:1; takes the place of --join
                    --discover-pods=a=b --host=0.0.0.0; needs the pod's address
                    """)
    void aBadValueIsRefusedByName(String flag, String message) {
        assertThatThrownBy(() -> settings(Map.of(), flag)).hasMessageContaining(message);
    }

    @Test
    void helpNamesEveryFlagAndNoPassword() {
        CommandLine commands = Main.commandLine(Map.of("DUNLIN_JDBC_URL", "jdbc:postgresql:db?password=hunter2"));
        var help = new StringWriter();
        assertThat(commands.setOut(new PrintWriter(help)).execute("serve", "--help"))
                .isZero();
        List<String> flags = commands.getSubcommands().get("serve").getCommandSpec().options().stream()
                .map(OptionSpec::longestName)
                .toList();
        assertThat(help.toString()).contains(flags).doesNotContain("hunter2");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "jdbc:postgresql://db/x?user=me&password=hunter2&ssl=true",
                "jdbc:postgresql://db/x?sslPassword=my hunter2",
                "jdbc:postgresql://me:a/b@hunter2@db/x"
            })
    void passwordsAndLineBreaksNeverReachTheLog(String url) {
        assertThat(LogText.line("cannot open\r\n" + url))
                .startsWith("cannot open jdbc:postgresql://")
                .contains("db/x")
                .doesNotContain("hunter2");
    }

    static NodeSettings settings(Map<String, String> variables, String flags) {
        CommandLine commands = Main.commandLine(variables);
        commands.parseArgs(("serve " + flags).split(" "));
        return commands.getSubcommands().get("serve").<ServeCommand>getCommand().settings();
    }
}
