package dunlin.migration.saga;

import dunlin.actors.StartedNode;
import dunlin.cluster.View;
import dunlin.persistence.Chore;
import dunlin.wire.Values;
import dunlin.wire.proto.Wire;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.pekko.actor.typed.ActorRef;
import org.apache.pekko.actor.typed.ActorSystem;
import org.apache.pekko.actor.typed.Props;

/**
 * Runs the sagas of one kind, while this node is the coordinator's. Two runners at once, as in a partition, do no harm: the
 * journal lets only one saga enter each step.
 */
public final class SagaRunner {
    private static final Duration TICK = Duration.ofMillis(250);

    private final ActorSystem<?> system;
    private final StartedNode node;
    private final Steps steps;

    private final Map<Long, ActorRef<Saga.Command>> sagas = new ConcurrentHashMap<>();
    private final Chore rounds;
    private long spawned;

    /** @param changed the message which says that the table of these sagas has changed */
    public SagaRunner(ActorSystem<?> system, StartedNode node, Steps steps, Wire.Request changed) {
        this.system = system;
        this.node = node;
        this.steps = steps;

        rounds = node.store().pools().every(TICK, this::direct);
        node.membership().peers().serve(changed.getKindCase(), (_, _) -> {
            rounds.hurry();
            return CompletableFuture.completedFuture(Values.DONE);
        });
    }

    /** Spares the runner on the coordinator's node the wait for its next look at the table. */
    public static void wake(StartedNode node, Wire.Request changed) {
        node.membership().view().nodes().stream()
                .filter(View.Node::coordinator)
                .forEach(coordinator -> node.membership().peers().tell(coordinator.peer(), changed));
    }

    public int running() {
        return sagas.size();
    }

    public void close() {
        Chore.stopAll(List.of(rounds));
        stopSagas();
    }

    private void direct() {
        if (node.membership().isCoordinator()) {
            steps.due(sagas::containsKey).forEach(id -> sagas.computeIfAbsent(id, this::spawn));
        } else {
            stopSagas();
        }
    }

    private ActorRef<Saga.Command> spawn(long id) {
        if (id % 100 == 0) {
            steps.log().pruneBehind(id);
        }
        Runnable onStop = () -> {
            sagas.remove(id);
            rounds.hurry();
        };
        var saga = Saga.create(id, steps, node.store().pools().background(), onStop);
        return system.systemActorOf(saga, "dunlin-" + steps.log().kind() + "-" + spawned++, Props.empty());
    }

    private void stopSagas() {
        sagas.values().forEach(saga -> saga.tell(new Saga.Stop()));
    }
}
