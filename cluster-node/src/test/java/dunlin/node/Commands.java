package dunlin.node;

import static org.assertj.core.api.Assertions.assertThat;

import dunlin.ops.command.OperatorCommands;
import dunlin.ops.command.client.ClientCommand;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.Map;
import java.util.stream.Stream;
import picocli.CommandLine;

/** Runs the client commands in this JVM. */
public record Commands(String url, Map<String, String> environment) {
    /** Gives what the command prints on both streams. Its failure is thrown. */
    public String run(String name, String... arguments) {
        CommandLine line = OperatorCommands.all(environment).stream()
                .map(CommandLine::new)
                .filter(command -> command.getCommandName().equals(name))
                .findFirst()
                .orElseThrow();
        var printed = new StringWriter();
        line.setOut(new PrintWriter(printed))
                .setErr(new PrintWriter(printed))
                .setCaseInsensitiveEnumValuesAllowed(true)
                .parseArgs(Stream.concat(Stream.of("--url", url), Stream.of(arguments))
                        .toArray(String[]::new));
        assertThat(line.<ClientCommand>getCommand().call()).isZero();
        return printed.toString();
    }
}
