package dunlin.faults;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Instant;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;

/** What the harness did and when, by the clock of the nodes' logs. Any thread may call. */
record Timeline(Path file) {
    private static final Instant ORIGIN = Instant.now().minusNanos(System.nanoTime());
    private static final DateTimeFormatter TIME =
            DateTimeFormatter.ofPattern("HH:mm:ss.SSSSSS").withZone(ZoneId.systemDefault());

    static String clock(long nanoTime) {
        return TIME.format(ORIGIN.plusNanos(nanoTime));
    }

    void note(String text) {
        try {
            String line = clock(System.nanoTime()) + " " + text + "\n";
            Files.writeString(file, line, StandardOpenOption.CREATE, StandardOpenOption.APPEND);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
