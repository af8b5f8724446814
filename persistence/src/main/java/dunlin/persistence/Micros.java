package dunlin.persistence;

import java.time.Instant;
import java.time.temporal.ChronoField;
import java.time.temporal.ChronoUnit;

/** Times in microseconds since 1970, which is how the journal and a set's history have them. */
public final class Micros {
    public static final long PER_MILLISECOND = 1000;
    public static final long PER_SECOND = 1_000_000;

    private Micros() {}

    public static long now() {
        return of(Instant.now());
    }

    public static long of(Instant time) {
        return time.getEpochSecond() * PER_SECOND + time.get(ChronoField.MICRO_OF_SECOND);
    }

    public static Instant toInstant(long micros) {
        return Instant.EPOCH.plus(micros, ChronoUnit.MICROS);
    }
}
