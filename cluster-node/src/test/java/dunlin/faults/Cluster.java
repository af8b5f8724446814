package dunlin.faults;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The nodes, their database and the network between them, with a supervisor that restarts a node that exits. */
final class Cluster implements AutoCloseable {
    private final @Nullable Namespaces namespaces;
    private final @Nullable Postgres database;
    private final @Nullable S3Server store;
    private final List<Member> members;
    private volatile boolean closed;

    Cluster(Options options, Folder folder) throws IOException {
        namespaces = Isolation.hasNamespaces() ? new Namespaces(folder.timeline()) : null;
        members = newMembers(options, folder);
        database = new Postgres(List.of(newHost(), newHost()), options.pgbouncer, folder);
        store = options.objectStore ? new S3Server(newHost(), folder.data("seaweedfs"), folder.log("seaweedfs")) : null;
        if (store != null) {
            members.forEach(member -> member.set(store.variables(StoreFaults.PREFIX)));
        }
        if (options.mixed) {
            startMixed(options, database.url());
        } else {
            if (options.defaultTimings) {
                members.forEach(member -> member.use(options.launcher()));
            }
            start(database.url());
        }
    }

    /** On loopback, with a database that is the caller's and the build of a launcher. */
    Cluster(Options options, Folder folder, String jdbcUrl, Path launcher) {
        namespaces = null;
        database = null;
        store = null;
        members = newMembers(options, folder);
        members.forEach(member -> member.use(launcher));
        start(jdbcUrl);
    }

    private List<Member> newMembers(Options options, Folder folder) {
        return IntStream.rangeClosed(1, options.nodes)
                .mapToObj(number -> new Member("node-" + number, newHost(), options, folder))
                .toList();
    }

    /** The release must create the tables. It runs on node-1 and, by the seed, on some of those after node-2. */
    private void startMixed(Options options, String jdbcUrl) {
        var random = new SplittableRandom(options.seed);
        for (int i = 0; i < members.size(); i++) {
            if (i == 0 || (i > 1 && random.nextBoolean())) {
                members.get(i).use(options.releasedLauncher());
            } else if (options.defaultTimings) {
                members.get(i).use(options.launcher());
            }
        }
        // The release follows a promotion only if it is told to.
        configure(jdbcUrl + "&targetServerType=primary");
        Member first = members.getFirst();
        first.start();
        Wait.forSuccess("the release to start", () -> {
            first.supervise();
            if (first.exits() > 0) {
                throw new Finding.Fatal(Finding.Kind.ERROR, "the release did not start; see the log of " + first);
            }
            new Api(first).requireReady();
        });
        startAll();
    }

    private void start(String jdbcUrl) {
        configure(jdbcUrl);
        startAll();
    }

    private void configure(String jdbcUrl) {
        String seeds = members.stream()
                .map(member -> member.host().address() + ":" + member.clusterPort())
                .collect(Collectors.joining(","));
        members.forEach(member -> member.configure(seeds, jdbcUrl));
    }

    private void startAll() {
        members.forEach(Member::start);
        Thread.ofPlatform().daemon().name("supervisor").start(() -> {
            while (!closed) {
                members.forEach(Member::supervise);
                Wait.pause(Duration.ofMillis(50));
            }
        });
    }

    private Host newHost() {
        return namespaces == null ? Host.LOOPBACK : namespaces.addHost();
    }

    Cuts newCuts() {
        return requireNonNull(namespaces, "There are no partitions on loopback").newCuts();
    }

    Postgres database() {
        return requireNonNull(database, "The database is not the harness's");
    }

    S3Server store() {
        return requireNonNull(store, "There is no object store");
    }

    /** In the order of the seeds. */
    List<Member> members() {
        return members;
    }

    List<Member> without(Member excluded) {
        return members.stream().filter(member -> member != excluded).toList();
    }

    Member named(String name) {
        return members.stream()
                .filter(member -> member.name().equals(name))
                .findFirst()
                .orElseThrow(() -> new Wait.NotYet("no node is named '" + name + "'"));
    }

    static int exitsOf(List<Member> chosen) {
        return chosen.stream().mapToInt(Member::exits).sum();
    }

    @Override
    public void close() {
        closed = true;
        members.forEach(Member::kill);
        if (store != null) {
            store.close();
        }
        if (database != null) {
            database.close();
        }
    }
}
