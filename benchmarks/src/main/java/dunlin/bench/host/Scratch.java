package dunlin.bench.host;

import dunlin.bench.measure.BenchFailure;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.stream.Stream;

/** A benchmark's folder and whatever else it must undo, even when a signal ends it. */
public final class Scratch implements AutoCloseable {
    private final Path root;
    private final Deque<AutoCloseable> owned = new ArrayDeque<>();
    private boolean closed;

    public Scratch(Path parent) {
        try {
            root = Files.createTempDirectory(Files.createDirectories(parent), "dunlin-bench-")
                    .toAbsolutePath();
        } catch (IOException e) {
            throw new BenchFailure("cannot make a scratch folder in " + parent + ": " + e, e);
        }
        owned.push(() -> delete(root));
        Runtime.getRuntime().addShutdownHook(new Thread(this::close));
    }

    public Path path(String name) {
        return root.resolve(name);
    }

    /** Has something closed at the end, before all that was handed over earlier. */
    public synchronized void own(AutoCloseable resource) {
        owned.push(resource);
        if (closed) {
            close();
        }
    }

    @Override
    public synchronized void close() {
        closed = true;
        while (!owned.isEmpty()) {
            try {
                owned.pop().close();
            } catch (Exception e) {
                System.err.println("dunlin: could not clean up: " + e);
            }
        }
    }

    public static void delete(Path folder) throws IOException {
        try (Stream<Path> paths = Files.walk(folder)) {
            for (Path path : paths.sorted(Comparator.reverseOrder()).toList()) {
                Files.delete(path);
            }
        }
    }
}
