package dunlin.ops.metrics;

import static java.util.Objects.requireNonNull;

import dunlin.service.Operation;
import dunlin.service.Read;
import dunlin.service.Write;
import dunlin.wire.proto.Wire;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import io.micrometer.core.instrument.distribution.CountAtBucket;
import io.micrometer.core.instrument.distribution.HistogramSnapshot;
import java.time.Duration;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.LongStream;

/** How long the operations of one API took. */
final class Traffic {
    /** Nodes send each other counts by these bounds, so they cannot change. */
    static final List<Duration> BOUNDS = LongStream.of(
                    50,
                    100,
                    250,
                    500,
                    1000,
                    2500,
                    5000,
                    10_000,
                    25_000,
                    50_000,
                    100_000,
                    250_000,
                    500_000,
                    1_000_000,
                    2_500_000,
                    10_000_000)
            .mapToObj(micros -> Duration.ofNanos(1000 * micros))
            .toList();

    private final Map<Kind, Meters> meters = new EnumMap<>(Kind.class);

    enum Kind {
        SEARCH,
        READ,
        WRITE;

        static Kind of(Operation<?> operation) {
            if (operation instanceof Write<?>) {
                return WRITE;
            }
            return operation instanceof Read.Search ? SEARCH : READ;
        }
    }

    private record Meters(Timer times, Counter refusals) {}

    Traffic(String api, MeterRegistry registry) {
        for (Kind kind : Kind.values()) {
            String[] tags = {"api", api, "kind", kind.name().toLowerCase(Locale.ROOT)};
            meters.put(
                    kind,
                    new Meters(
                            Timer.builder("dunlin.operation.duration")
                                    .description("From a parsed operation on a set to its outcome.")
                                    .tags(tags)
                                    .serviceLevelObjectives(BOUNDS.toArray(Duration[]::new))
                                    .register(registry),
                            StorageMeters.counter(
                                    registry, "operation.refusals", "Operations on a set that were refused.", tags)));
        }
    }

    static Wire.Traffic.Totals sum(List<Traffic> apis, Kind kind) {
        Wire.Traffic.Totals.Builder totals = Wire.Traffic.Totals.newBuilder();
        long[] buckets = new long[BOUNDS.size() + 1];
        for (Traffic api : apis) {
            Meters some = requireNonNull(api.meters.get(kind));
            HistogramSnapshot times = some.times().takeSnapshot();
            CountAtBucket[] upTo = times.histogramCounts();
            long below = 0;
            for (int i = 0; i < buckets.length; i++) {
                // The counts are read one by one while operations end.
                long next = Math.max(below, i < BOUNDS.size() ? (long) upTo[i].count() : times.count());
                buckets[i] += next - below;
                below = next;
            }
            totals.setErrors(totals.getErrors() + (long) some.refusals().count())
                    .setSeconds(totals.getSeconds() + times.total(TimeUnit.SECONDS));
        }
        LongStream.of(buckets).forEach(totals::addBuckets);
        return totals.build();
    }

    void record(Kind kind, long nanos, boolean refused) {
        Meters some = requireNonNull(meters.get(kind));
        some.times().record(nanos, TimeUnit.NANOSECONDS);
        if (refused) {
            some.refusals().increment();
        }
    }
}
