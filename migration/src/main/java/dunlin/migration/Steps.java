package dunlin.migration;

import dunlin.actors.StartedNode;
import dunlin.cluster.View;
import dunlin.persistence.StorageException;
import dunlin.persistence.jdbc.ClusterTables;
import dunlin.persistence.jdbc.Move;
import dunlin.persistence.jdbc.Move.State;
import dunlin.wire.Values;
import dunlin.wire.proto.Wire;
import dunlin.wire.proto.Wire.MoveStep.Step;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/**
 * What each step of a saga does. Every attempt may be repeated, also by two sagas at once. Before the cutover a lost
 * party aborts the migration. From then on only a lost target does.
 */
final class Steps {
    private static final Logger LOG = LoggerFactory.getLogger(Steps.class);
    private static final Duration MOST_WAIT = Duration.ofSeconds(2);
    private static final Optional<Move.Entered> AGAIN = Optional.empty();

    private final StartedNode node;
    private final ClusterTables tables;

    Steps(StartedNode node) {
        this.node = node;
        tables = node.store().tables();
    }

    /** Gives the next step if this one is over. */
    CompletableFuture<Optional<Move.Entered>> attemptLater(long id, Move.Entered current) {
        return CompletableFuture.supplyAsync(
                () -> attempt(id, current), node.store().pools().background());
    }

    private Optional<Move.Entered> attempt(long id, Move.Entered current) {
        Move move = tables.moves().find(id).orElseThrow(StorageException::fenced);
        if (move.state() != current.state()) {
            // Another saga is ahead. The journal refuses this event, and this saga then recovers.
            return Optional.of(current);
        }
        View view = node.membership().readView();
        Optional<String> obstacle = move.state().canBeCancelled() ? obstacle(move, view) : Optional.empty();
        if (obstacle.isPresent()) {
            return abort(obstacle.get());
        }
        return switch (move.state()) {
            case QUEUED -> enter(move.source().equals(move.target()) ? State.CLEANING_UP : State.RESERVING);
            case RESERVING -> atTarget(move, view, Step.RESERVE, State.COPYING);
            case COPYING -> atTarget(move, view, Step.COPY, State.CATCHING_UP);
            case CATCHING_UP -> atTarget(move, view, Step.CATCH_UP, State.VERIFYING);
            case VERIFYING -> atTarget(move, view, Step.VERIFY, State.CUTTING_OVER);
            case CUTTING_OVER -> cutOver(move, view);
            case CLEANING_UP -> cleanUp(move, view);
            case ABORTING -> release(move, view);
            case DONE, ABORTED -> AGAIN;
        };
    }

    /** For the one saga whose event the journal took. */
    void entered(State state) {
        if (state.isFinal()) {
            node.store().observer().migrated(state == State.DONE);
        }
    }

    private Optional<String> obstacle(Move move, View view) {
        Optional<View.Node> target = running(move.target(), view);
        if (move.cancelled()) {
            return Optional.of("it was cancelled");
        } else if (target.isEmpty()) {
            return Optional.of("the target has left the cluster");
        } else if (target.get().row().draining() || target.get().row().stopping()) {
            return Optional.of("the target is draining or stopping");
        } else if (running(move.source(), view).isEmpty() || !owns(move.source(), move)) {
            return Optional.of("the source has left the cluster, or lost the slot");
        }
        return Optional.empty();
    }

    private Optional<Move.Entered> atTarget(Move move, View view, Step step, State next) {
        Wire.MoveStep.Builder request = request(move, step)
                .setSource(running(move.source(), view).orElseThrow().peer().encode())
                .setLoadedOnly(move.cause() == Move.Cause.STOP)
                .setBytesPerSecond(tables.controls().settings().transferRate());
        Wire.Reply reply = ask(running(move.target(), view).orElseThrow(), request);
        if (!reply.hasMoveProgress()) {
            return AGAIN;
        }
        Wire.MoveProgress progress = reply.getMoveProgress();
        if (progress.hasRefusal()) {
            return abort(progress.getRefusal().getReason());
        }
        if (!SetsToCopy.progressOf(progress).equals(move.progress())) {
            tables.moves().report(move.id(), SetsToCopy.progressOf(progress));
        }
        return progress.getComplete() ? enter(progress.getSets() == 0 ? State.CUTTING_OVER : next) : AGAIN;
    }

    private Optional<Move.Entered> cutOver(Move move, View view) {
        if (owns(move.target(), move)) {
            return enter(State.CLEANING_UP);
        }
        Optional<View.Node> target = running(move.target(), view);
        if (target.isEmpty()) {
            return abort("the target has left the cluster");
        }
        node.placement().cutOver(move.slot(), target.get().peer());
        return AGAIN;
    }

    /** A node that stops keeps its files, which its next start can use. */
    private Optional<Move.Entered> cleanUp(Move move, View view) {
        if (!settle(move, move.target(), view, true)
                || (move.cause() != Move.Cause.STOP && !settle(move, move.source(), view, false))) {
            return AGAIN;
        }
        if (move.cause() == Move.Cause.OPERATOR) {
            tables.controls().pin(move.slot(), move.target().name());
        }
        LOG.atLevel(move.progress().sets() > 0 ? Level.INFO : Level.DEBUG)
                .log(
                        "Migration {} has moved slot {} from {} to {}",
                        move.id(),
                        move.slot(),
                        move.source().name(),
                        move.target().name());
        return enter(State.DONE);
    }

    private Optional<Move.Entered> release(Move move, View view) {
        if (!settle(move, move.target(), view, false)) {
            return AGAIN;
        }
        LOG.info(
                "Migration {} of slot {} to {} was aborted: {}",
                move.id(),
                move.slot(),
                move.target().name(),
                move.reason());
        return Optional.of(new Move.Entered(State.ABORTED, move.reason()));
    }

    /** Has whichever node runs in a party's folder now drop what it does not need, and tells whether that is done.
     *
     * @param reservedOnly for a folder that no node runs in: whether its other copies of the slot stay, as a cache
     */
    private boolean settle(Move move, Move.Party party, View view, boolean reservedOnly) {
        Optional<View.Node> inFolder = view.nodes().stream()
                .filter(other -> other.row().node().folder().equals(party.folder()))
                .findFirst();
        if (inFolder.isPresent()) {
            return ask(inFolder.get(), request(move, Step.SETTLE)).hasDone();
        }
        node.store().contexts().dropUnattended(party.folder(), move.slot(), reservedOnly);
        return node.membership().readView().nodes().stream()
                .noneMatch(other -> other.row().node().folder().equals(party.folder()));
    }

    private boolean owns(Move.Party party, Move move) {
        return tables.slots().owner(move.slot()).equals(Optional.of(party.id()));
    }

    private Wire.Reply ask(View.Node party, Wire.MoveStep.Builder step) {
        return node.membership()
                .peers()
                .ask(party.peer(), Wire.Request.newBuilder().setMoveStep(step).build())
                .exceptionally(_ -> Values.ELSEWHERE)
                .completeOnTimeout(Values.ELSEWHERE, MOST_WAIT.toMillis(), TimeUnit.MILLISECONDS)
                .join();
    }

    private static Wire.MoveStep.Builder request(Move move, Step step) {
        return Wire.MoveStep.newBuilder().setStep(step).setId(move.id()).setSlot(move.slot());
    }

    private static Optional<View.Node> running(Move.Party party, View view) {
        return view.node(party.id()).filter(found -> !found.row().deposed());
    }

    private static Optional<Move.Entered> enter(State state) {
        return Optional.of(new Move.Entered(state, ""));
    }

    private static Optional<Move.Entered> abort(String reason) {
        return Optional.of(new Move.Entered(State.ABORTING, reason));
    }
}
