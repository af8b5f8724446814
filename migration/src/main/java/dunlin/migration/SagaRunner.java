package dunlin.migration;

import dunlin.actors.StartedNode;
import dunlin.persistence.Chore;
import dunlin.persistence.jdbc.Controls;
import dunlin.persistence.jdbc.Move;
import dunlin.wire.Values;
import dunlin.wire.proto.Wire;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.apache.pekko.actor.typed.ActorRef;
import org.apache.pekko.actor.typed.ActorSystem;
import org.apache.pekko.actor.typed.Props;

/**
 * Runs the sagas, while this node is the coordinator's, and decides when a queued one may start. Two runners at once,
 * as in a partition, do no harm: the journal lets only one saga enter each step.
 */
final class SagaRunner {
    /** Those that copy nothing are not counted as transfers, but still cost a hand-off and a few commits each. */
    static final int MOST_RUNNING = 2 * Controls.Settings.MOST_TRANSFERS;

    private static final Duration TICK = Duration.ofMillis(250);

    private final ActorSystem<?> system;
    private final StartedNode node;
    private final Steps steps;
    private final Map<Long, ActorRef<Saga.Command>> sagas = new ConcurrentHashMap<>();
    private final Chore rounds;
    private long spawned;

    SagaRunner(ActorSystem<?> system, StartedNode node) {
        this.system = system;
        this.node = node;
        steps = new Steps(node);
        rounds = node.store().pools().every(TICK, this::direct);
        node.membership().peers().serve(Wire.Request.KindCase.MOVES_CHANGED, (_, _) -> {
            rounds.hurry();
            return CompletableFuture.completedFuture(Values.DONE);
        });
    }

    int running() {
        return sagas.size();
    }

    void close() {
        Chore.stopAll(List.of(rounds));
        stopSagas();
    }

    private void direct() {

        if (!node.membership().isCoordinator()) {
            stopSagas();
            return;
        }
        List<Move> active = node.store().tables().moves().active();
        Predicate<Move> hasBegun =
                move -> move.state() != Move.State.QUEUED || move.cancelled() || sagas.containsKey(move.id());
        List<Move> running = active.stream().filter(hasBegun).collect(Collectors.toCollection(ArrayList::new));
        if (running.size() < active.size()) {
            int mostTransfers = node.store().tables().controls().settings().maxTransfers();
            for (Move move : active.stream().filter(hasBegun.negate()).toList()) {
                if (running.size() < MOST_RUNNING
                        && (!isTransfer(move)
                                || running.stream()
                                                .filter(SagaRunner::isTransfer)
                                                .count()
                                        < mostTransfers)) {
                    running.add(move);
                }
            }
        }
        running.forEach(move -> sagas.computeIfAbsent(move.id(), this::spawn));
    }

    private static boolean isTransfer(Move move) {
        return move.progress().totalBytes() > 0 && move.state().canBeCancelled();
    }

    private ActorRef<Saga.Command> spawn(long id) {
        if (id % 100 == 0) {
            node.store().tables().moves().pruneBehind(id);
        }
        Runnable onStop = () -> {
            sagas.remove(id);
            rounds.hurry();
        };
        return system.systemActorOf(Saga.create(id, steps, onStop), "dunlin-saga-" + spawned++, Props.empty());
    }

    private void stopSagas() {
        sagas.values().forEach(saga -> saga.tell(new Saga.Stop()));
    }
}
