package dunlin.faults;

import dunlin.postgres.PgBouncer;
import dunlin.postgres.Place;
import dunlin.postgres.Server;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** The cluster's database: a primary on one of two hosts, the other of which is for a standby. Each may have a PgBouncer. */
final class Postgres implements AutoCloseable {
    private static final int POOLED_BACKENDS = 150;

    private final List<Host> hosts;
    private final List<Place> places;
    private final List<PgBouncer> bouncers = new ArrayList<>();
    private final Folder folder;
    private volatile Server primary;

    Postgres(List<Host> hosts, boolean pooled, Folder folder) throws IOException {
        this.hosts = hosts;
        this.folder = folder;
        places = hosts.stream().map(Postgres::newPlace).toList();
        Place first = places.getFirst();
        primary = Server.create(first, folder.data(nameOf(first)), folder.log(nameOf(first)));
        for (int i = 0; pooled && i < hosts.size(); i++) {
            String name = "pgbouncer-" + (i + 1);
            bouncers.add(new PgBouncer(
                    newPlace(hosts.get(i)), places.get(i), POOLED_BACKENDS, folder.data(name), folder.log(name)));
        }
    }

    List<Host> hosts() {
        return hosts;
    }

    Host primaryHost() {
        return hosts.get(places.indexOf(primary.place()));
    }

    /** The one in front of the primary. */
    PgBouncer bouncer() {
        return bouncers.get(places.indexOf(primary.place()));
    }

    /** For the nodes. */
    String url() {
        List<Place> targets = bouncers.isEmpty()
                ? places
                : bouncers.stream().map(PgBouncer::place).toList();
        return Place.url("postgres", targets.toArray(Place[]::new));
    }

    void start() {
        primary.start();
        folder.timeline().note("the database is up");
    }

    void stop(Server.Shutdown mode) {
        folder.timeline().note("stopping the database: " + mode);
        primary.stop(mode);
    }

    /** Starts a synchronous standby on the other host. */
    Server startStandby() {
        Place place = places.get(1 - places.indexOf(primary.place()));
        Shell.delete(folder.data(nameOf(place)));
        Server standby = primary.startStandby(place, folder.data(nameOf(place)), folder.log(nameOf(place)));
        primary.makeStandbySynchronous();
        folder.timeline().note("the standby is synchronous");
        return standby;
    }

    /** Gives the former primary, which no node may reach any more. */
    Server promote(Server standby) {
        Server former = primary;
        standby.promote();
        primary = standby;
        folder.timeline().note("the standby is promoted");
        return former;
    }

    /** The first column of the first row. Throws {@link Wait.NotYet} if there is none. */
    long number(String sql) {
        List<String> values = run(sql);
        Wait.require(!values.isEmpty(), "no row for " + sql);
        return Long.parseLong(values.getFirst());
    }

    /** Gives the first column, if the statement has one. */
    List<String> run(String sql) {
        try {
            return primary.run(sql);
        } catch (IllegalStateException e) {
            throw new Wait.NotYet(String.valueOf(e.getMessage()));
        }
    }

    /** No event can be committed from the return of this call until that time. */
    void lockJournalUntil(Instant end) {
        CompletableFuture<Void> over = CompletableFuture.runAsync(
                () -> run("BEGIN; LOCK TABLE journal IN EXCLUSIVE MODE; SELECT pg_sleep_until('" + end + "'); COMMIT"),
                Thread::startVirtualThread);
        String held = "SELECT COUNT(*) FROM pg_locks WHERE relation = 'journal'::regclass AND mode = 'ExclusiveLock'";
        Wait.until("the lock on the journal", () -> over.isDone() || number(held) > 0);
        folder.timeline().note("the journal is locked until " + end);
    }

    /** The condition that selects a set's row of {@code vector_set}, or that of its first partition. */
    static String rowOf(String key) {
        String head = "db = 0 AND name = '" + key + "'::bytea AND NOT deleted";
        return Keys.partitionsOf(key) == 1
                ? head
                : "db = 16 AND (family, slot) = (SELECT family, slot FROM vector_set WHERE " + head + ")";
    }

    @Override
    public void close() {
        bouncers.forEach(PgBouncer::close);
        primary.close();
    }

    private String nameOf(Place place) {
        return "postgres-" + (places.indexOf(place) + 1);
    }

    private static Place newPlace(Host host) {
        return new Place(host.address(), Host.freePort(), host.wrapper());
    }
}
