package dunlin.ops.command.transfer;

import dunlin.ops.command.client.Report;
import java.io.Console;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Locale;
import java.util.OptionalDouble;

/**
 * Shows how far a transfer is, on standard error. On a terminal it is one line that is drawn again, below any notes.
 * Anywhere else it is a new line every few seconds. For one thread.
 */
final class ProgressBar implements AutoCloseable {
    private static final int WIDTH = 20;
    private static final Duration REDRAW = Duration.ofMillis(200);
    private static final Duration LOG_SPACING = Duration.ofSeconds(5);

    private final PrintWriter err;
    private final boolean terminal = isTerminal();
    private final long started = System.nanoTime();
    private long due = terminal ? started : started + LOG_SPACING.toNanos();
    private int drawn;

    ProgressBar(PrintWriter err) {
        this.err = err;
    }

    /** Cheap enough to ask for every row. */
    boolean isDue() {
        return System.nanoTime() - due >= 0;
    }

    /** @param share from 0 to 1, if it is known */
    void show(long rows, OptionalDouble share) {
        due = System.nanoTime() + (terminal ? REDRAW : LOG_SPACING).toNanos();
        String text = text(rows, share);
        if (terminal) {
            err.print("\r" + text + " ".repeat(Math.max(0, drawn - text.length())));
            drawn = text.length();
        } else {
            err.println(text);
        }
        err.flush();
    }

    void note(String text) {
        close();
        new Report(err).line(text);
    }

    double seconds() {
        return (System.nanoTime() - started) / 1e9;
    }

    /** Takes the bar off the terminal. */
    @Override
    public void close() {
        if (drawn > 0) {
            err.print("\r" + " ".repeat(drawn) + "\r");
            err.flush();
            drawn = 0;
        }
    }

    private String text(long rows, OptionalDouble share) {
        String counts = String.format(Locale.ROOT, "%,d rows, %,.0f/s", rows, rows / seconds());
        if (share.isEmpty()) {
            return counts;
        }
        double done = Math.clamp(share.getAsDouble(), 0, 1);
        int filled = (int) (done * WIDTH);
        String bar = String.format(
                Locale.ROOT,
                "[%s%s] %3d%%  %s",
                "#".repeat(filled),
                "-".repeat(WIDTH - filled),
                (int) (100 * done),
                counts);
        if (done < 0.01 || seconds() < 1) {
            return bar;
        }
        long left = Math.round(seconds() * (1 - done) / done);
        return bar + String.format(Locale.ROOT, ", %d:%02d left", left / 60, left % 60);
    }

    /** The JDK's console is about standard input and output, either of which may be carrying the rows. */
    @SuppressWarnings("SystemConsoleNull") // JDK 25 gives null again where there is no terminal.
    private static boolean isTerminal() {
        try {
            return Files.readSymbolicLink(Path.of("/proc/self/fd/2")).toString().matches("/dev/(pts/|tty).*");
        } catch (IOException _) {
            Console console = System.console();
            return console != null && console.isTerminal();
        }
    }
}
