package dunlin.faults;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The nodes, their database and the network between them, with a supervisor that restarts a node that exits. */
final class Cluster implements AutoCloseable {
    private final @Nullable Namespaces namespaces;
    private final @Nullable Postgres database;
    private final List<Member> members;
    private volatile boolean closed;

    Cluster(Options options, Folder folder) throws IOException {
        namespaces = Isolation.hasNamespaces() ? new Namespaces(folder.timeline()) : null;
        members = newMembers(options, folder);
        database = new Postgres(newHost(), folder.data("postgres"), folder.log("postgres"), folder.timeline());
        start(database.url());
    }

    /** On loopback, with a database that is the caller's and the build of a launcher. */
    Cluster(Options options, Folder folder, String jdbcUrl, Path launcher) {
        namespaces = null;
        database = null;
        members = newMembers(options, folder);
        members.forEach(member -> member.use(launcher));
        start(jdbcUrl);
    }

    private List<Member> newMembers(Options options, Folder folder) {
        return IntStream.rangeClosed(1, options.nodes)
                .mapToObj(number -> new Member("node-" + number, newHost(), options, folder))
                .toList();
    }

    private void start(String jdbcUrl) {
        String seeds = members.stream()
                .map(member -> member.host().address() + ":" + member.clusterPort())
                .collect(Collectors.joining(","));
        members.forEach(member -> member.configure(seeds, jdbcUrl));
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

    Namespaces network() {
        return requireNonNull(namespaces, "There are no partitions on loopback");
    }

    Postgres database() {
        return requireNonNull(database, "The database is not the harness's");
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
        if (database != null) {
            database.close();
        }
    }
}
