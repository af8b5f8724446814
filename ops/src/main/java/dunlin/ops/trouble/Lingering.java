package dunlin.ops.trouble;

import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Tells the things that stay in a series of samples from those that only pass through. For one thread. */
final class Lingering<T> {
    private final long leastNanos;
    private final long gapNanos;
    private final Map<T, Stay> stays = new HashMap<>();

    private record Stay(long first, long last) {}

    /**
     * @param least how long a thing must stay
     * @param gap how long it may be missing from the samples, and still be there
     */
    Lingering(Duration least, Duration gap) {
        leastNanos = least.toNanos();
        gapNanos = gap.toNanos();
    }

    /** Takes the next sample, and gives the things that have stayed. */
    List<T> observe(Collection<T> sample, long nanos) {
        for (T thing : sample) {
            stays.merge(thing, new Stay(nanos, nanos), (earlier, _) -> new Stay(earlier.first(), nanos));
        }
        stays.values().removeIf(stay -> nanos - stay.last() > gapNanos);
        return stays.entrySet().stream()
                .filter(entry -> entry.getValue().last() - entry.getValue().first() >= leastNanos)
                .map(Map.Entry::getKey)
                .toList();
    }
}
