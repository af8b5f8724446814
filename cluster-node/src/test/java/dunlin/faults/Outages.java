package dunlin.faults;

import dunlin.postgres.PgBouncer;
import dunlin.postgres.Server;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** The faults of the database. */
final class Outages {
    private static final int JOURNAL_LOCKS = 3;

    private Outages() {}

    static String restart(Scene scene, Server.Shutdown mode) {
        Postgres database = scene.cluster().database();
        return awayFor(scene, () -> database.stop(mode), database::start);
    }

    static String restartPgBouncer(Scene scene) {
        PgBouncer bouncer = scene.cluster().database().bouncer();
        return awayFor(scene, bouncer::close, bouncer::start);
    }

    private static String awayFor(Scene scene, Runnable stop, Runnable start) {
        Duration outage = scene.failovers(0, 1);
        stop.run();
        Wait.pause(outage);
        start.run();
        return "away for " + outage.toMillis() + " ms";
    }

    /** The primary crashes, or falls silent and leaves the nodes' connections hanging. */
    static String promoteStandby(Scene scene) {
        Cluster cluster = scene.cluster();
        Postgres database = cluster.database();
        boolean silent = scene.random().nextBoolean() && Isolation.hasNamespaces();
        Duration outage = scene.failovers(0, 1);
        Server standby = database.startStandby();
        Wait.atMost(scene.failover(), scene.writesFromNow(20));
        if (!silent) {
            database.stop(Server.Shutdown.IMMEDIATE);
            Wait.pause(outage);
            database.promote(standby);
            return "after a crash and " + outage.toMillis() + " ms";
        }
        Host primary = database.primaryHost();
        Cuts network = cluster.newCuts();
        Stream.concat(cluster.members().stream().map(Member::host), database.hosts().stream())
                .filter(host -> !host.equals(primary))
                .forEach(host -> network.cut(primary, host));
        Wait.pause(outage);
        try (Server _ = database.promote(standby)) {
            scene.await("writes while the former primary is silent", scene.writesFromNow(20));
        }
        network.heal();
        return "after a silence of " + outage.toMillis() + " ms";
    }

    /** Writes that were planned before a set's deadline commit after it, and those behind them find it passed. */
    static String lockJournal(Scene scene) {
        Duration lead = scene.failovers(0.2, 0.3);
        AtomicInteger locks = new AtomicInteger();
        Consumer<Instant> lock = deadline -> {
            scene.cluster().database().lockJournalUntil(deadline.plus(lead.dividedBy(4)));
            locks.incrementAndGet();
        };
        // Another fault may end a turn before its lock.
        scene.await("locks on the journal", () -> {
            new Renewals(scene.history()).takeTurn(scene.pick(scene.spared()), scene.pick(scene.spared()), lead, lock);
            return locks.get() == JOURNAL_LOCKS;
        });
        return locks + " times, from " + lead.toMillis() + " ms before a deadline";
    }
}
