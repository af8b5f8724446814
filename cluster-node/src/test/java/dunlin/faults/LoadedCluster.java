package dunlin.faults;

import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.Collectors;

/**
 * The harness, for a caller that chooses each node's build and what happens next: node-1 to node-3 on loopback, with the
 * default failure timings. A round runs under the usual load and ends with the usual checks. It throws an {@link
 * AssertionError} for any finding.
 */
public final class LoadedCluster implements AutoCloseable {
    private final Folder folder;
    private final Cluster cluster;
    private final History history = new History();
    private final Random random = new Random(1);
    private int rounds;

    /** @param launcher the {@code bin/dunlin} that all nodes start with */
    public LoadedCluster(Path path, String jdbcUrl, Path launcher) throws IOException {
        folder = new Folder(path);
        Files.createDirectories(folder.data(""));
        Options options = new Options();
        options.failoverMillis = (int) Options.DEFAULT_FAILOVER.toMillis();
        options.pauseMillis = 0;
        cluster = new Cluster(options, folder, jdbcUrl, launcher);
        try {
            Run.prepare(cluster, /* withText= */ false);
        } catch (RuntimeException e) {
            cluster.close();
            throw e;
        }
    }

    public URI http(String node) {
        return cluster.named(node).http("");
    }

    /** SIGTERM, and a start of another build. It returns once the node is ready. */
    public void replace(String node, Path launcher) {
        Member member = cluster.named(node);
        int exits = member.exits();
        member.replace(launcher);
        Wait.forSuccess(node + " to be ready", () -> {
            if (member.exits() > exits) {
                throw new Finding.Fatal(Finding.Kind.ERROR, node + " did not start with " + launcher);
            }
            new Api(member).requireReady();
        });
    }

    /** Migrates the sets that the clients use most. */
    public void moveSetsTo(String node) {
        Api api = new Api(cluster.named(node));
        for (String key : Keys.LASTING) {
            Wait.forSuccess(
                    "a move of " + key,
                    () -> api.control("POST", "/migrations", "{'set': '%s', 'to': '%s'}".formatted(key, node)));
        }
        Wait.until(
                "the sets to be on " + node,
                () -> api.control("GET", "/migrations?active=true", "")
                                .path("migrations")
                                .isEmpty()
                        && Keys.LASTING.stream()
                                .flatMap(key -> api.partitions(key).stream())
                                .allMatch(copies -> copies.owner().equals(node)));
    }

    /** A round in which no client may get an error reply. */
    public void withoutErrors(String title, Runnable work) {
        play(
                title,
                scene -> Chores.withoutErrors(scene, true, () -> {
                    work.run();
                    return title;
                }));
    }

    /** A round with a SIGKILL. The node stays down until the others have expelled it and write without it. */
    public void killAndRestart(String node) {
        Member victim = cluster.named(node);
        play("SIGKILL of " + node, scene -> {
            var absence = new Absence(scene, victim);
            Api witness = new Api(cluster.without(victim).getFirst());
            victim.kill();
            absence.await(
                    "a cluster",
                    () -> witness.nodes().stream().noneMatch(each -> each.name().equals(node)));
            absence.awaitTakeover();
            victim.start();
            return absence.describe("");
        });
    }

    public long operations() {
        return history.totals().operations();
    }

    /** An older build can lose or repeat a write to a partitioned set that is about to go, so no client tries that. */
    private void play(String title, Function<Scene, String> event) {
        List<Finding> findings = new Round(++rounds, false, cluster, history, folder.timeline(), random)
                .play(title, event, Options.DEFAULT_FAILOVER, true)
                .findings();
        if (!findings.isEmpty()) {
            findings.forEach(finding -> finding.evidence().forEach(folder.timeline()::note));
            throw new AssertionError(findings.stream()
                    .map(finding -> finding.kind() + ": " + finding.summary())
                    .collect(Collectors.joining("\n  ", "in " + title + "\n  ", "")));
        }
    }

    @Override
    public void close() {
        cluster.close();
    }
}
