package dunlin.cluster;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;

/**
 * The cluster's clocks. Every node must have the same, because one node's wait must outlast another's lease.
 *
 * @param failover about how long a node that still runs may fail to answer before it is put out. One that has crashed is
 *     replaced as soon as its lease is over
 */
public record Timings(Duration failover) {
    public static final Timings CONFIGURED =
            new Timings(Duration.ofMillis(Math.max(1000, Long.getLong("dunlin.failover-millis", 8000))));

    /** How long a command is held while its set has no owner. */
    public static final Duration PATIENCE = Duration.ofSeconds(30);

    /** Sharding stops a slot's entities by force, in a commit or not, this long before it gives a hand-off up. */
    private static final Duration HAND_OFF_MARGIN = Duration.ofSeconds(5);

    /** A shorter one would lapse in an ordinary garbage collection or a slow sync. */
    private static final Duration SHORT_LEASE = Duration.ofMillis(1200);

    private static final int BEATS_PER_LEASE = 6;

    public Duration beat() {
        return lease().dividedBy(BEATS_PER_LEASE);
    }

    int beatsIn(Duration time) {
        return (int) time.dividedBy(beat());
    }

    /** The interval of the checks that no failover waits for. */
    Duration round() {
        return share(1, 10);
    }

    /** How long after the start of a beat a node may still answer as an owner. */
    Duration lease() {
        return Collections.max(List.of(share(3, 20), Collections.min(List.of(SHORT_LEASE, share(1, 2)))));
    }

    /** How long a node must have been silent for its lease to be over, even on a clock that runs a fifth slower. */
    Duration leaseOver() {
        return lease().multipliedBy(5).dividedBy(4);
    }

    /**
     * The same for a node of cluster format 1, whose lease is half a failover. It is also how long a node may be silent
     * before it is taken for gone, when nothing else says that it is.
     */
    public Duration takeover() {
        return share(5, 8);
    }

    /** How long after a node has come or gone a rebalancing waits, in case another is about to. */
    public Duration quiet() {
        return share(5, 4);
    }

    /**
     * The settings of Pekko's failure detector, split brain resolver and hand-off. Sharding waits out the whole hand-off
     * timeout when a slot's node dies before it has acknowledged the start of one, and the slot has no owner meanwhile.
     */
    public Config pekkoConfig() {
        return ConfigFactory.parseMap(Map.of(
                "pekko.cluster.sharding.handoff-timeout", failover.plus(HAND_OFF_MARGIN),
                "pekko.cluster.failure-detector.heartbeat-interval", share(1, 16),
                "pekko.cluster.failure-detector.acceptable-heartbeat-pause", share(3, 8),
                "pekko.cluster.split-brain-resolver.stable-after", share(3, 8),
                "pekko.cluster.split-brain-resolver.down-all-when-unstable", share(3, 1),
                "pekko.cluster.split-brain-resolver.lease-majority.acquire-lease-delay-for-minority", share(1, 2)));
    }

    private Duration share(int numerator, int denominator) {
        return Duration.ofMillis(failover.toMillis() * numerator / denominator);
    }
}
