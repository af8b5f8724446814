package dunlin.migration;

import dunlin.actors.StartedNode;
import dunlin.cluster.View;
import dunlin.migration.saga.SagaRunner;
import dunlin.persistence.jdbc.Move;
import dunlin.persistence.jdbc.Moves;
import dunlin.service.Refusal;
import dunlin.wire.Results;
import dunlin.wire.Values;
import dunlin.wire.proto.Wire;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** Queues migrations that stand a chance, from any node. Its methods block, and throw a {@link Refusal} that says why not. */
record MigrationQueue(StartedNode node) {
    static final Wire.Request CHANGED =
            Wire.Request.newBuilder().setMovesChanged(Values.NONE).build();
    private static final Duration MOST_WAIT = Duration.ofSeconds(10);
    private static final Duration LOOK_AGAIN = Duration.ofMillis(250);

    Move submit(int slot, Move.Cause cause, View.Node source, View.Node target) {
        if (!target.takesSets()) {
            String state = target.row().draining() ? "draining" : target.row().stopping() ? "stopping" : "not up";
            throw new Refusal(
                    Refusal.Kind.STATE_CONFLICT,
                    "to",
                    "node " + target.name() + " is " + state + ", and takes no sets");
        }
        Moves moves = node.store().tables().moves();
        requireNoOther(slot, moves);
        Move.Progress size =
                source.id() == target.id() ? new Move.Progress(0, 0, 0, 0) : check(slot, cause, source, target);
        Optional<Move> added = moves.add(
                slot,
                cause,
                Move.Party.of(source.row().node()),
                Move.Party.of(target.row().node()),
                size);
        if (added.isEmpty()) {
            requireNoOther(slot, moves);
            throw new Refusal(Refusal.Kind.STATE_CONFLICT, null, "slot " + slot + " has just been moved; try again");
        }
        wakeSagaRunner();
        return added.get();
    }

    void wakeSagaRunner() {
        SagaRunner.wake(node, CHANGED);
    }

    private static void requireNoOther(int slot, Moves moves) {
        for (Move other : moves.active()) {
            if (other.slot() == slot) {
                throw new Refusal(
                        Refusal.Kind.STATE_CONFLICT,
                        null,
                        "slot %d is already moving to %s, in migration %d"
                                .formatted(slot, other.target().name(), other.id()));
            }
        }
    }

    private Move.Progress check(int slot, Move.Cause cause, View.Node source, View.Node target) {
        Wire.MoveStep.Builder check = Wire.MoveStep.newBuilder()
                .setStep(Wire.MoveStep.Step.CHECK)
                .setSlot(slot)
                .setSource(source.peer().encode())
                .setLoadedOnly(cause == Move.Cause.STOP);
        CompletableFuture<Wire.Reply> answer = node.membership()
                .peers()
                .ask(target.peer(), Wire.Request.newBuilder().setMoveStep(check).build())
                .exceptionally(_ -> Values.ELSEWHERE)
                .completeOnTimeout(Values.ELSEWHERE, MOST_WAIT.toMillis(), TimeUnit.MILLISECONDS);
        Wire.Reply reply;
        // Where all nodes stop together, the target may be gone before it answers.
        do {
            reply = answer.copy()
                    .completeOnTimeout(Values.ELSEWHERE, LOOK_AGAIN.toMillis(), TimeUnit.MILLISECONDS)
                    .join();
        } while (!reply.hasMoveProgress()
                && !answer.isDone()
                && node.membership()
                        .readView()
                        .node(target.id())
                        .filter(View.Node::takesSets)
                        .isPresent());
        reply = answer.getNow(reply);
        if (!reply.hasMoveProgress()) {
            throw new Refusal(Refusal.Kind.UNAVAILABLE, "to", "node " + target.name() + " did not answer; try again");
        }
        if (reply.getMoveProgress().hasRefusal()) {
            throw Results.decode(reply.getMoveProgress().getRefusal());
        }
        return SetsToCopy.progressOf(reply.getMoveProgress());
    }
}
