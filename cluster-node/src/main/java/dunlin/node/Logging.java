package dunlin.node;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.spi.Configurator;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.ThrowableProxyUtil;
import ch.qos.logback.core.ConsoleAppender;
import ch.qos.logback.core.LayoutBase;
import ch.qos.logback.core.encoder.LayoutWrappingEncoder;
import ch.qos.logback.core.spi.ContextAwareBase;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.Map;
import java.util.logging.LogManager;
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

    /** The level for the node's own lines. Libraries are kept a step quieter. */
    enum Verbosity {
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
        var console = new ConsoleAppender<ILoggingEvent>();
        console.setContext(loggers);
        console.setEncoder(encoder);
        console.start();
        loggers.getLogger(Logger.ROOT_LOGGER_NAME).addAppender(console);
        apply(Verbosity.INFO, loggers);
        // PostgreSQL's driver prints a URL that it cannot parse, password and all, through the JDK's logging.
        LogManager.getLogManager().reset();
        return ExecutionStatus.DO_NOT_INVOKE_NEXT_IF_ANY;
    }

    static void setVerbosity(Verbosity verbosity) {
        apply(verbosity, (LoggerContext) LoggerFactory.getILoggerFactory());
    }

    private static void apply(Verbosity verbosity, LoggerContext loggers) {
        loggers.getLogger(Logger.ROOT_LOGGER_NAME).setLevel(Level.toLevel(verbosity.libraries));
        CHATTY.forEach(
                (name, level) -> loggers.getLogger(name).setLevel(verbosity == Verbosity.DEBUG ? Level.INFO : level));
        loggers.getLogger("dunlin").setLevel(Level.toLevel(verbosity.own));
    }

    /** One line for each event. The lines of a stack trace are indented, so that none can pass for an event. */
    private static final class Lines extends LayoutBase<ILoggingEvent> {
        private static final DateTimeFormatter TIME = DateTimeFormatter.ofPattern(
                        "uuuu-MM-dd'T'HH:mm:ss.SSSX", Locale.ROOT)
                .withZone(ZoneOffset.UTC);

        @Override
        public String doLayout(ILoggingEvent event) {
            String logger = event.getLoggerName();
            var text = new StringBuilder("%s %-5s %s: %s\n"
                    .formatted(
                            TIME.format(event.getInstant()),
                            event.getLevel(),
                            logger.substring(logger.lastIndexOf('.') + 1),
                            LogText.line(String.valueOf(event.getFormattedMessage()))));
            if (event.getThrowableProxy() != null) {
                ThrowableProxyUtil.asString(event.getThrowableProxy())
                        .lines()
                        .forEach(line ->
                                text.append("  ").append(LogText.line(line)).append('\n'));
            }
            return text.toString();
        }
    }
}
