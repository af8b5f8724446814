package dunlin.ops.metrics;

import dunlin.diskann.SearchOptions;
import dunlin.diskann.filter.Filter;
import dunlin.persistence.SetKey;
import dunlin.service.Read;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Duration;
import java.util.Locale;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.spi.LoggingEventBuilder;

/** Logs the reads that took long. A stall makes every read slow, so there is a cap on the lines. */
final class SlowLog {
    private static final Logger LOG = LoggerFactory.getLogger(SlowLog.class);
    private static final int LINES_PER_SECOND = 10;
    private static final int LONGEST_FILTER = 200;

    private final long threshold;
    private final Counter count;
    private long second;
    private int lines;

    SlowLog(Duration threshold, MeterRegistry registry) {
        this.threshold = threshold.isZero() ? Long.MAX_VALUE : threshold.toNanos();
        count = StorageMeters.counter(registry, "slow.queries", "Reads that were slow, logged or not.");
    }

    void consider(String api, SetKey key, Read<?> read, long nanos) {
        if (nanos < threshold) {
            return;
        }
        count.increment();
        if (!mayLog()) {
            return;
        }
        LoggingEventBuilder line = LOG.atInfo()
                .addKeyValue("millis", TimeUnit.NANOSECONDS.toMillis(nanos))
                .addKeyValue("api", api)
                .addKeyValue("operation", read.getClass().getSimpleName().toLowerCase(Locale.ROOT))
                .addKeyValue("db", key.database())
                .addKeyValue("set", SetKey.percentEncoded(key.name()));
        (read instanceof Read.Search search ? describe(search.options(), line) : line).log("Slow query");
    }

    private static LoggingEventBuilder describe(SearchOptions options, LoggingEventBuilder line) {
        LoggingEventBuilder more = line.addKeyValue("count", options.count())
                .addKeyValue("ef", options.effort())
                .addKeyValue("exact", options.exact());
        Filter filter = options.filter();
        if (filter == null) {
            return more;
        }
        String text = filter.toString();
        return more.addKeyValue(
                "filter", text.length() > LONGEST_FILTER ? text.substring(0, LONGEST_FILTER) + "..." : text);
    }

    private synchronized boolean mayLog() {
        long now = TimeUnit.NANOSECONDS.toSeconds(System.nanoTime());
        lines = now == second ? lines + 1 : 1;
        second = now;
        return lines <= LINES_PER_SECOND;
    }
}
