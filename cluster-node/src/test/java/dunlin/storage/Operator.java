package dunlin.storage;

import static org.assertj.core.api.Assertions.assertThat;

import dunlin.ops.command.ClientCommand;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;
import picocli.CommandLine;

/** Runs {@code backup} and {@code restore} in this JVM, and gives what they print. A failure is thrown. */
record Operator(String url) {
    /** For a command that must ask no node: its {@code --url} is a port on which nothing can listen. */
    static final Operator OFFLINE = new Operator("http://127.0.0.1:0");

    String backup(Path folder, String... arguments) {
        return run("backup", folder, arguments);
    }

    String restore(Path folder, String... arguments) {
        return run("restore", folder, arguments);
    }

    private String run(String name, Path folder, String... arguments) {
        CommandLine line = ClientCommand.all(Map.of()).stream()
                .map(CommandLine::new)
                .filter(command -> command.getCommandName().equals(name))
                .findFirst()
                .orElseThrow();
        var printed = new StringWriter();
        line.setOut(new PrintWriter(printed))
                .parseArgs(Stream.concat(Stream.of("--url", url, folder.toString()), Stream.of(arguments))
                        .toArray(String[]::new));
        assertThat(line.<ClientCommand>getCommand().call()).isZero();
        return printed.toString();
    }
}
