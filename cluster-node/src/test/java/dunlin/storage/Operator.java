package dunlin.storage;

import dunlin.node.Commands;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;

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
        return new Commands(url, Map.of())
                .run(
                        name,
                        Stream.concat(Stream.of(folder.toString()), Stream.of(arguments))
                                .toArray(String[]::new));
    }
}
