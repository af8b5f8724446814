package dunlin.node.log;

import static java.util.Objects.requireNonNullElse;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.spi.Configurator;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.ThrowableProxyUtil;
import ch.qos.logback.core.LayoutBase;
import ch.qos.logback.core.OutputStreamAppender;
import ch.qos.logback.core.encoder.LayoutWrappingEncoder;
import ch.qos.logback.core.spi.ContextAwareBase;
import java.util.List;
import java.util.Map;
import java.util.logging.LogManager;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Sets Logback up in code, which spares each start an XML parser. Logback finds it as a service. */
public final class Logging extends ContextAwareBase implements Configurator {

    /** Parts of Pekko that raise alarms in the normal course of things, and the level that quiets each. */
    private static final Map<String, Level> CHATTY = Map.of(
            // Each connection to a node that has stopped, several times a second.
            "org.apache.pekko.stream.Materializer", Level.ERROR,
            // The wake-ups that each hand-off drops, and that are simply repeated.
            "org.apache.pekko.cluster.sharding.ShardRegion", Level.ERROR,
            // Each probe of a pod that is still starting.
            "org.apache.pekko.management.cluster.bootstrap.internal.HttpContactPointBootstrap", Level.OFF);

    private static volatile Format format = Format.TEXT;
    private static volatile @Nullable String node;

    public enum Format {
        TEXT,
        JSON
    }

    /** The level for the node's own lines. Libraries are kept a step quieter. */
    public enum Verbosity {
        ERROR(Level.ERROR_INT, Level.ERROR_INT),
        WARN(Level.WARN_INT, Level.WARN_INT),
        INFO(Level.INFO_INT, Level.WARN_INT),
        DEBUG(Level.DEBUG_INT, Level.INFO_INT);

        private final int own;
        private final int libraries;

        Verbosity(int own, int libraries) {
            this.own = own;
            this.libraries = libraries;
        }
    }

    /** For the service loader. */
    public Logging() {}

    @Override
    public ExecutionStatus configure(LoggerContext loggers) {
        var layout = new Lines();
        layout.setContext(loggers);
        layout.start();
        var encoder = new LayoutWrappingEncoder<ILoggingEvent>();
        encoder.setContext(loggers);
        encoder.setLayout(layout);
        encoder.start();
        var console = new OutputStreamAppender<ILoggingEvent>();
        console.setContext(loggers);
        console.setEncoder(encoder);
        console.setOutputStream(StandardStreams.log());
        console.start();
        loggers.getLogger(Logger.ROOT_LOGGER_NAME).addAppender(console);
        apply(Verbosity.INFO, loggers);
        // PostgreSQL's driver prints a URL that it cannot parse, password and all, through the JDK's logging.
        LogManager.getLogManager().reset();
        return ExecutionStatus.DO_NOT_INVOKE_NEXT_IF_ANY;
    }

    public static void set(Verbosity verbosity, Format format) {
        Logging.format = format;
        apply(verbosity, (LoggerContext) LoggerFactory.getILoggerFactory());
    }

    public static Format format() {
        return format;
    }

    /**
     * Sets the node's name for the lines that follow.
     *
     * @param name null while the node has none
     */
    public static void setNode(@Nullable String name) {
        node = name;
    }

    static @Nullable String node() {
        return node;
    }

    private static void apply(Verbosity verbosity, LoggerContext loggers) {
        loggers.getLogger(Logger.ROOT_LOGGER_NAME).setLevel(Level.toLevel(verbosity.libraries));
        CHATTY.forEach(
                (name, level) -> loggers.getLogger(name).setLevel(verbosity == Verbosity.DEBUG ? Level.INFO : level));
        loggers.getLogger("dunlin").setLevel(Level.toLevel(verbosity.own));
    }

    private static final class Lines extends LayoutBase<ILoggingEvent> {
        @Override
        public String doLayout(ILoggingEvent event) {
            var line = new LogLine(
                    event.getInstant(),
                    event.getLevel().toString(),
                    event.getLoggerName(),
                    event.getThreadName(),
                    node,
                    String.valueOf(event.getFormattedMessage()),
                    requireNonNullElse(event.getKeyValuePairs(), List.of()),
                    event.getThrowableProxy() == null ? null : ThrowableProxyUtil.asString(event.getThrowableProxy()));
            return switch (format) {
                case TEXT -> line.text();
                case JSON -> line.json();
            };
        }
    }
}
