package dunlin.kubernetes.kubelet;

import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.StandardOpenOption.CREATE;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;

/** What happened to the pods, in a file. A warning is something that a healthy pod never does. Any thread may call. */
public final class Events {
    private final Path file;
    private final List<String> warnings = new ArrayList<>();

    public Events(Path file) {
        this.file = file;
    }

    public synchronized void note(String event) {
        try {
            Files.writeString(file, Instant.now() + " " + event + "\n", CREATE, APPEND);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    synchronized void warn(String event) {
        note(event);
        warnings.add(event);
    }

    /** The warnings since the last call. */
    public synchronized List<String> takeWarnings() {
        List<String> taken = List.copyOf(warnings);
        warnings.clear();
        return taken;
    }
}
