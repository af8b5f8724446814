package dunlin.node.log;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import org.slf4j.LoggerFactory;

/**
 * Pekko prints straight to standard output while it starts and stops, and so does the JVM for a thread that dies. Such
 * text must go through the log, which has the format and hides the secrets.
 */
public final class StandardStreams {
    /** The real standard output, for a node's log and its banner. */
    public static final PrintStream OUT = System.out;

    private static volatile PrintStream log = OUT;

    private StandardStreams() {}

    /** For a command whose standard output may carry rows. Call it before anything is logged. */
    public static void logToStandardError() {
        log = System.err;
    }

    static PrintStream log() {
        return log;
    }

    public static void divertToLog() {
        System.setOut(new PrintStream(new Lines("stdout"), true, UTF_8));
        System.setErr(new PrintStream(new Lines("stderr"), true, UTF_8));
        Thread.setDefaultUncaughtExceptionHandler((thread, failure) ->
                LoggerFactory.getLogger(StandardStreams.class).error("The thread {} died", thread.getName(), failure));
    }

    /** Its {@link PrintStream} lets one thread in at a time. */
    private static final class Lines extends OutputStream {
        private final ByteArrayOutputStream line = new ByteArrayOutputStream();
        private final String logger;

        Lines(String logger) {
            this.logger = logger;
        }

        @Override
        public void write(int value) {
            if (value != '\n') {
                line.write(value);
            } else if (line.size() > 0) {
                String text = line.toString(UTF_8);
                line.reset();
                LoggerFactory.getLogger(logger).warn("{}", text);
            }
        }

        @Override
        public void write(byte[] bytes, int offset, int length) {
            for (int i = 0; i < length; i++) {
                write(bytes[offset + i]);
            }
        }
    }
}
