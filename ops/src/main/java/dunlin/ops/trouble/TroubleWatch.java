package dunlin.ops.trouble;

import dunlin.actors.StartedNode;
import dunlin.actors.call.Refusals;
import dunlin.cluster.View;
import dunlin.migration.Migrations;
import dunlin.persistence.Chore;
import dunlin.persistence.Pools;
import dunlin.persistence.StorageException;
import dunlin.persistence.jdbc.ClusterTables;
import dunlin.persistence.jdbc.ExpectedNodes;
import dunlin.service.Refusal;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps what a {@link Diagnosis} needs in memory, so that one is had at once, whatever state the database and the other
 * nodes are in. Any thread may call.
 */
public final class TroubleWatch implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(TroubleWatch.class);
    private static final Duration TICK = Duration.ofSeconds(1);

    /** A node that has crashed is listed as down for about a second, which must not go unseen. */
    private static final Duration GLANCE = Duration.ofMillis(200);

    private static final Duration SIGN_OFF_TIMEOUT = Duration.ofSeconds(3);

    private final StartedNode node;
    private final ClusterTables tables;
    private final LostNodes lost;
    private final SymptomExchange symptoms;
    private final Executor changes;
    private final List<Chore> chores;

    /** The slots with sets that each silent node holds. */
    private volatile Map<Long, List<Integer>> stranded = Map.of();

    private List<Long> glancedAt = List.of();

    /** From now until {@link #close}, the cluster misses this node if it goes. */
    public TroubleWatch(StartedNode node, Migrations migrations) {
        this.node = node;
        tables = node.store().tables();
        lost = new LostNodes(new ExpectedNodes(tables.database()), tables.self());
        symptoms = new SymptomExchange(node.membership().peers());
        Pools pools = node.store().pools();
        changes = pools.atMost(1);
        try {
            readTables();
        } catch (StorageException e) {
            LOG.debug("The lost nodes cannot be read yet", e);
        }
        SelfCheck check = new SelfCheck(node, migrations);
        // Apart, because the database can hold up the first.
        Chore reading = pools.every(TICK, this::readTables);
        chores = List.of(reading, pools.sweep(TICK, () -> examine(check)), pools.every(GLANCE, () -> glance(reading)));
    }

    public Diagnosis diagnose() {
        LostNodes.RollCall nodes = lost.call(view());
        View view = nodes.listed();
        List<Integer> slots = silent(view)
                .flatMap(id -> stranded.getOrDefault(id, List.of()).stream())
                .toList();
        return Diagnosis.of(view.infos(), nodes.lost(), symptoms.among(view), slots);
    }

    /** Takes a lost node off the list. The future fails with a {@link Refusal}. */
    public CompletableFuture<Void> forget(String name) {
        return Refusals.translating(CompletableFuture.runAsync(() -> forgetNow(name), changes));
    }

    /** For a clean stop, just before the node leaves the cluster. */
    @Override
    public void close() {
        chores.forEach(Chore::stop);
        try {
            CompletableFuture.runAsync(lost::signOff, changes)
                    .orTimeout(SIGN_OFF_TIMEOUT.toMillis(), TimeUnit.MILLISECONDS)
                    .join();
        } catch (CompletionException _) {
            LOG.warn("Could not tell the database that this stop is a clean one, so the node may be listed as lost");
        }
    }

    private void forgetNow(String name) {
        View view = node.membership().readView();
        if (view.named(name).isPresent()) {
            throw new Refusal(
                    Refusal.Kind.STATE_CONFLICT, "node", "that node is still in the cluster, so it is not lost");
        }
        if (!lost.forget(name, view)) {
            throw new Refusal(Refusal.Kind.NOT_FOUND, "node", "no lost node has that name");
        }
    }

    private void examine(SelfCheck check) {
        LostNodes.RollCall nodes = lost.call(view());
        symptoms.share(check.examine(nodes.listed(), nodes.lost().size()), nodes.listed());
    }

    private void glance(Chore reading) {
        View view = view();
        lost.observe(view);
        List<Long> ids = view.nodes().stream().map(View.Node::id).toList();
        if (!ids.equals(glancedAt)) {
            glancedAt = ids;
            reading.hurry();
        }
    }

    private void readTables() {
        lost.refresh(view());
        stranded = silent(view()).collect(Collectors.toMap(id -> id, tables.slots()::withSetsOn));
    }

    private static Stream<Long> silent(View view) {
        return view.nodes().stream()
                .filter(other -> Diagnosis.isSilent(other.state()))
                .map(View.Node::id);
    }

    private View view() {
        return node.membership().view();
    }
}
