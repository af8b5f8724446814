package dunlin.migration;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import dunlin.actors.StartedNode;
import dunlin.actors.call.Refusals;
import dunlin.actors.catalog.SetCatalog;
import dunlin.cluster.View;
import dunlin.migration.saga.SagaRunner;
import dunlin.persistence.Chore;
import dunlin.persistence.Pools;
import dunlin.persistence.SetKey;
import dunlin.persistence.ShardKey;
import dunlin.persistence.StorageException;
import dunlin.persistence.jdbc.Catalog;
import dunlin.persistence.jdbc.ClusterTables;
import dunlin.persistence.jdbc.Controls;
import dunlin.persistence.jdbc.Move;
import dunlin.persistence.jdbc.SagaState;
import dunlin.service.Refusal;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.apache.pekko.actor.typed.ActorSystem;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A node's part in moving slots, and the operator's controls over it. Any thread may call, on any node. A future fails with
 * a {@link Refusal}.
 */
public final class Migrations implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Migrations.class);
    private static final Duration TICK = Duration.ofMillis(100);

    private static final int NAMED_SETS = 10;

    private final StartedNode node;
    private final ClusterTables tables;
    private final MigrationQueue queue;
    private final IncomingMigrations incoming;
    private final SagaRunner runner;
    private final NodeCleanup cleanup;
    private final Chore planner;
    private final Chore watcher;
    private final Executor requests;

    /** The settings, and why rebalancing is holding back, if it is. */
    public record Status(Controls.Settings settings, Optional<String> pause) {}

    /**
     * The system must have been given {@link #pekkoConfig}.
     *
     * @param quiet how long the cluster must have had the same nodes before it is rebalanced
     */
    public Migrations(ActorSystem<?> system, StartedNode node, Duration quiet) {
        this.node = node;
        tables = node.store().tables();
        queue = new MigrationQueue(node);
        incoming = new IncomingMigrations(node);
        runner = new SagaRunner(system, node, new MigrationSteps(node), MigrationQueue.CHANGED);
        Pools pools = node.store().pools();
        cleanup = new NodeCleanup(node);
        Rebalancer rebalancer = new Rebalancer(node, quiet);
        planner = pools.every(TICK, () -> {
            cleanup.round();
            rebalancer.round();
        });
        watcher = pools.every(Duration.ofSeconds(1), incoming::settleForgotten);
        requests = pools.atMost(2);
    }

    public static Config pekkoConfig() {
        return ConfigFactory.parseResources("dunlin/migration.conf");
    }

    /** Moves the slot of a set that exists, or those of its partitions. If one is refused, the others are cancelled. */
    public CompletableFuture<List<Move>> move(SetKey set, OptionalInt partition, String to) {
        return later(() -> {
            ShardKey head = SetCatalog.headOf(tables.sets().resolve(set, _ -> {}));
            List<ShardKey> keys = tables.sets()
                    .find(head)
                    .filter(found -> !found.hasExpired())
                    .orElseThrow(() -> new Refusal(Refusal.Kind.NOT_FOUND, "set", "there is no such set"))
                    .partitioning()
                    .shards(head);
            if (partition.orElse(0) >= keys.size()) {
                throw new Refusal(
                        Refusal.Kind.NOT_FOUND, "partition", "the set's last partition is " + (keys.size() - 1));
            }
            List<Move> moves = new ArrayList<>();
            try {
                for (ShardKey key : partition.isPresent() ? List.of(keys.get(partition.getAsInt())) : keys) {
                    moves.add(submit(key.slot(), to));
                }
            } catch (Refusal refusal) {
                moves.forEach(move -> tables.moves().log().cancel(move.id()));
                throw refusal;
            }
            return moves;
        });
    }

    public CompletableFuture<Move> move(int slot, String to) {
        return later(() -> submit(slot, to));
    }

    public CompletableFuture<Move> find(long id) {
        return later(() -> existing(id));
    }

    /** Newest first, from below an id. */
    public CompletableFuture<List<Move>> list(long below, boolean activeOnly, int limit) {
        return later(() -> tables.moves().below(below, activeOnly, limit));
    }

    /** By slot, the first few sets and partitions that are in the slots of some migrations now. */
    public CompletableFuture<Map<Integer, List<ShardKey>>> setsOf(List<Move> moves) {
        Set<Integer> slots = moves.stream().map(Move::slot).collect(Collectors.toSet());
        return later(() -> tables.sets().firstInSlots(slots, NAMED_SETS).stream()
                .filter(entry -> !entry.partitioning().isSplit())
                .map(Catalog.Entry::key)
                .collect(Collectors.groupingBy(ShardKey::slot)));
    }

    /** The migration aborts soon after. It is refused once the cutover has begun. */
    public CompletableFuture<Move> cancel(long id) {
        return later(() -> {
            tables.moves().log().cancel(id);
            Move move = existing(id);
            if (!move.cancelled() && move.state() != SagaState.ABORTING && move.state() != SagaState.ABORTED) {
                throw new Refusal(
                        Refusal.Kind.STATE_CONFLICT,
                        "id",
                        "the migration has reached its cutover; move the slot back instead");
            }
            queue.wakeSagaRunner();
            return move;
        });
    }

    /** Starts moving everything off a node, or lets it take sets again. */
    public CompletableFuture<Void> drain(String name, boolean draining) {
        return Refusals.translating(CompletableFuture.runAsync(
                () -> {
                    View view = node.membership().readView();
                    View.Node chosen = named(name, "node", view);
                    if (!draining) {
                        tables.controls().undrain(chosen.row().node());
                        tables.moves().cancelDrainOf(chosen.row().node().folder());
                    } else if (view.nodes().stream()
                            .anyMatch(other -> other.takesSets() && other.id() != chosen.id())) {
                        tables.controls().drain(chosen.row().node());
                    } else {
                        throw new Refusal(Refusal.Kind.STATE_CONFLICT, "node", "no other node can take its sets");
                    }
                },
                requests));
    }

    /** Why this node's drain is stuck, if it is. It answers from memory. */
    public Optional<String> drainObstacle() {
        return cleanup.obstacle();
    }

    /** The sagas that run here, which is none unless this is the coordinator's node. */
    public int running() {
        return runner.running();
    }

    public CompletableFuture<Status> status() {
        return later(() -> new Status(
                tables.controls().settings(), Rebalancer.pause(node.membership().view())));
    }

    public CompletableFuture<Status> configure(Controls.Change change) {
        return later(() -> new Status(
                tables.controls().change(change),
                Rebalancer.pause(node.membership().view())));
    }

    /**
     * Hands this node's slots to others before it stops, while it goes on serving. It blocks until none is left that any
     * node will take, or the time is up. The rest then fail over to their replicas.
     */
    public void handOver(Duration limit) {
        planner.stop();
        if (node.membership().view().nodes().size() < 2
                && node.membership().view().complete()) {
            return;
        }
        long deadline = System.nanoTime() + limit.toNanos();
        Evacuation evacuation = new Evacuation(node, Move.Cause.STOP, limit);
        try {
            tables.roster().markStopping(node.store().tables().self());
            while (System.nanoTime() - deadline < 0 && node.membership().lease().isValid() && evacuation.round()) {
                LockSupport.parkNanos(TICK.toNanos() / 2);
            }
        } catch (StorageException e) {
            LOG.info("The hand-over ends early: {}", e.getMessage());
        }
        LOG.info("The hand-over has left {} slots here", node.ownership().held().size());
    }

    @Override
    public void close() {
        List.of(planner, watcher).forEach(Chore::stop);
        runner.close();
        incoming.close();
    }

    private Move submit(int slot, String to) {
        View.Node target = named(to, "to", node.membership().readView());
        return queue.submit(slot, Move.Cause.OPERATOR, node.ownerOf(slot), target);
    }

    private Move existing(long id) {
        return tables.moves()
                .find(id)
                .orElseThrow(() -> new Refusal(Refusal.Kind.NOT_FOUND, "id", "there is no such migration"));
    }

    private static View.Node named(String name, String field, View view) {
        return view.named(name)
                .orElseThrow(() -> new Refusal(
                        Refusal.Kind.NOT_FOUND,
                        field,
                        "there is no such node; the cluster has "
                                + view.nodes().stream().map(View.Node::name).collect(Collectors.joining(", "))));
    }

    private <T> CompletableFuture<T> later(Supplier<T> work) {
        return Refusals.translating(CompletableFuture.supplyAsync(work, requests));
    }
}
