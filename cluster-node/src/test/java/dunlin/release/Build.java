package dunlin.release;

import static java.nio.charset.StandardCharsets.UTF_8;

import dunlin.node.NodeProcess;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** A build of Dunlin, in a folder with the layout of the tar.gz. */
record Build(Path folder) {

    /** What a command has left: its exit status, and its standard output and standard error as one text. */
    record Exit(int status, String output) {}

    Path launcher() {
        return folder.resolve("bin/dunlin");
    }

    List<Path> jars() throws IOException {
        try (Stream<Path> files = Files.list(folder.resolve("lib"))) {
            return files.filter(file -> file.toString().endsWith(".jar"))
                    .sorted()
                    .toList();
        }
    }

    /** Runs a command to its end, in a folder. */
    Exit run(Path workingFolder, Map<String, String> variables, List<String> arguments) {
        var builder = new ProcessBuilder(Stream.concat(Stream.of(launcher().toString()), arguments.stream())
                .toList());
        builder.environment().keySet().removeIf(NodeProcess::isSetting);
        builder.environment().put("DUNLIN_JAVA_OPTS", "-XX:TieredStopAtLevel=1");
        builder.environment().putAll(variables);
        try {
            Path output = Files.createTempFile(workingFolder, "command", ".log");
            Process process = builder.directory(workingFolder.toFile())
                    .redirectErrorStream(true)
                    .redirectOutput(output.toFile())
                    .start();
            try {
                int status =
                        process.onExit().orTimeout(5, TimeUnit.MINUTES).join().exitValue();
                return new Exit(status, new String(Files.readAllBytes(output), UTF_8));
            } finally {
                process.destroyForcibly();
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
