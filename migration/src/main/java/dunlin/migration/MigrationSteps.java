package dunlin.migration;

import static dunlin.migration.saga.Steps.abort;
import static dunlin.migration.saga.Steps.enter;

import dunlin.actors.StartedNode;
import dunlin.cluster.View;
import dunlin.migration.saga.Steps;
import dunlin.persistence.StorageException;
import dunlin.persistence.jdbc.ClusterTables;
import dunlin.persistence.jdbc.Controls;
import dunlin.persistence.jdbc.Move;
import dunlin.persistence.jdbc.SagaEvent;
import dunlin.persistence.jdbc.SagaLog;
import dunlin.persistence.jdbc.SagaState;
import dunlin.wire.Values;
import dunlin.wire.proto.Wire;
import dunlin.wire.proto.Wire.MoveStep.Step;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.LongPredicate;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/**
 * What each step of a migration does. Before the cutover a lost party aborts it. From then on only a lost target does.
 */
final class MigrationSteps implements Steps {
    /** Those that copy nothing are not counted as transfers, but still cost a hand-off and a few commits each. */
    static final int MOST_RUNNING = 2 * Controls.Settings.MOST_TRANSFERS;

    private static final Logger LOG = LoggerFactory.getLogger(MigrationSteps.class);
    private static final Duration MOST_WAIT = Duration.ofSeconds(2);

    private final StartedNode node;
    private final ClusterTables tables;

    MigrationSteps(StartedNode node) {
        this.node = node;
        tables = node.store().tables();
    }

    @Override
    public SagaLog log() {
        return tables.moves().log();
    }

    @Override
    public List<Long> due(LongPredicate isRunning) {
        List<Move> active = tables.moves().active();
        Predicate<Move> hasBegun =
                move -> move.state() != SagaState.QUEUED || move.cancelled() || isRunning.test(move.id());
        List<Move> running = active.stream().filter(hasBegun).collect(Collectors.toCollection(ArrayList::new));
        if (running.size() < active.size()) {
            int mostTransfers = tables.controls().settings().maxTransfers();
            for (Move move : active.stream().filter(hasBegun.negate()).toList()) {
                long transfers =
                        running.stream().filter(MigrationSteps::isTransfer).count();
                if (running.size() < MOST_RUNNING && (!isTransfer(move) || transfers < mostTransfers)) {
                    running.add(move);
                }
            }
        }
        return running.stream().map(Move::id).toList();
    }

    @Override
    public Optional<SagaEvent> attempt(long id, SagaEvent current) {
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
            case QUEUED -> enter(move.source().equals(move.target()) ? SagaState.CLEANING_UP : SagaState.RESERVING);
            case RESERVING -> atTarget(move, view, Step.RESERVE, SagaState.COPYING);
            case COPYING -> atTarget(move, view, Step.COPY, SagaState.CATCHING_UP);
            case CATCHING_UP -> atTarget(move, view, Step.CATCH_UP, SagaState.VERIFYING);
            case VERIFYING -> atTarget(move, view, Step.VERIFY, SagaState.CUTTING_OVER);
            case CUTTING_OVER -> cutOver(move, view);
            case CLEANING_UP -> cleanUp(move, view);
            case ABORTING -> release(move, view);
            case DONE, ABORTED -> AGAIN;
        };
    }

    @Override
    public void entered(SagaState state) {
        if (state.isFinal()) {
            node.store().observer().migrated(state == SagaState.DONE);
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

    private Optional<SagaEvent> atTarget(Move move, View view, Step step, SagaState next) {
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
        return progress.getComplete() ? enter(progress.getSets() == 0 ? SagaState.CUTTING_OVER : next) : AGAIN;
    }

    private Optional<SagaEvent> cutOver(Move move, View view) {
        if (owns(move.target(), move)) {
            return enter(SagaState.CLEANING_UP);
        }
        Optional<View.Node> target = running(move.target(), view);
        if (target.isEmpty()) {
            return abort("the target has left the cluster");
        }
        node.placement().cutOver(move.slot(), target.get().peer());
        return AGAIN;
    }

    /** A node that stops keeps its files, which its next start can use. */
    private Optional<SagaEvent> cleanUp(Move move, View view) {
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
        return enter(SagaState.DONE);
    }

    private Optional<SagaEvent> release(Move move, View view) {
        if (!settle(move, move.target(), view, false)) {
            return AGAIN;
        }
        LOG.info(
                "Migration {} of slot {} to {} was aborted: {}",
                move.id(),
                move.slot(),
                move.target().name(),
                move.reason());
        return Optional.of(new SagaEvent(SagaState.ABORTED, move.reason()));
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

    private static boolean isTransfer(Move move) {
        return move.progress().totalBytes() > 0 && move.state().canBeCancelled();
    }
}
