package dunlin.migration;

import dunlin.actors.StartedNode;
import dunlin.actors.call.Refusals;
import dunlin.actors.replication.MigrationTarget;
import dunlin.migration.saga.Throttle;
import dunlin.persistence.StorageException;
import dunlin.persistence.copy.Pace;
import dunlin.persistence.copy.SetCopy;
import dunlin.service.Refusal;
import dunlin.wire.Results;
import dunlin.wire.Values;
import dunlin.wire.proto.Wire;
import dunlin.wire.proto.Wire.MoveStep.Step;
import java.time.Duration;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.LongSupplier;

/**
 * One migration at its target. It runs each step that the saga asks for once, one after the other, and goes on while
 * the saga is away. Pages come from the set's checkpoint and events from its journal, so the source only has to say what
 * the slot holds. Any thread may call.
 */
final class IncomingMigration {
    private static final Duration REPORT_INTERVAL = Duration.ofMillis(200);
    private static final Duration PAUSE = Duration.ofMillis(20);

    /** What the target has yet to apply and link at the cutover is a pause to writers. This bounds it. */
    private static final Duration QUICK_ROUND = Duration.ofMillis(150);

    /** A round over many sets takes time even when none of them is behind. */
    private static final Duration ROUND_PER_SET = Duration.ofMillis(1);

    private static final int FEW_PENDING = Pace.FULL;

    final long id;
    final int slot;

    private final StartedNode node;
    private final MigrationTarget target;
    private final SourceNode source;
    private final Throttle throttle;
    private final LongSupplier promisedToOthers;
    private final Executor thread;
    private final Map<Step, CompletableFuture<Void>> steps = new EnumMap<>(Step.class);
    private final CompletableFuture<Void> ended = new CompletableFuture<>();
    private final CompletableFuture<Void> stopped = new CompletableFuture<>();
    private final CopyProgress copied = new CopyProgress();

    /** Belongs to the thread: the sets that were fetched to stay in files. */
    private final Set<Long> stored = new HashSet<>();

    private volatile SetsToCopy toCopy = new SetsToCopy(List.of(), List.of());

    IncomingMigration(StartedNode node, Wire.MoveStep first, Throttle throttle, LongSupplier promisedToOthers) {
        this.node = node;
        this.throttle = throttle;
        this.promisedToOthers = promisedToOthers;
        id = first.getId();
        slot = first.getSlot();
        thread = node.store().pools().atMost(1);
        target = node.migrationTarget();
        source = new SourceNode(node, first, ended);
        target.expect(slot, true);
    }

    /** Completes when the step does, or else in time for a report on its progress. */
    synchronized CompletableFuture<Wire.MoveProgress.Builder> advance(Step step) {
        return steps.computeIfAbsent(step, this::start)
                .handle((_, failure) -> failure == null
                        ? Wire.MoveProgress.newBuilder().setComplete(true)
                        : Wire.MoveProgress.newBuilder().setRefusal(Results.encodeRefusal(Refusals.of(failure))))
                .completeOnTimeout(Wire.MoveProgress.newBuilder(), REPORT_INTERVAL.toMillis(), TimeUnit.MILLISECONDS)
                .thenApply(progress ->
                        copied.writeTo(progress).setSets(toCopy.sets().size()).setLag(lag()));
    }

    /** The bytes of RAM that it has yet to take. */
    long promised() {
        return new SetsToCopy(
                        toCopy.sets(),
                        toCopy.lacking().stream()
                                .filter(set -> target.find(set).isEmpty())
                                .toList())
                .memoryBytes();
    }

    /** Breaks off the step. Completes once nothing more will be loaded. */
    synchronized CompletableFuture<Void> end() {
        if (ended.complete(null)) {
            thread.execute(() -> {
                target.expect(slot, false);
                stopped.complete(null);
            });
        }
        return stopped;
    }

    private CompletableFuture<Void> start(Step step) {
        if (ended.isDone()) {
            return CompletableFuture.failedFuture(StorageException.fenced());
        }
        BooleanSupplier attempt = switch (step) {
            case RESERVE -> this::reserve;
            case COPY -> this::copy;
            case CATCH_UP -> this::catchUp;
            case VERIFY -> new Verification()::attempt;
            default -> throw new IllegalArgumentException("not a step for the target: " + step);
        };
        CompletableFuture<Void> done = CompletableFuture.runAsync(() -> insist(attempt), thread);
        if (step == Step.VERIFY) {
            var _ = done.thenRunAsync(() -> insist(this::stayLevel), thread);
        }
        return done;
    }

    /** Goes on through an outage of the database, and when a newer checkpoint has replaced the one being read. */
    private void insist(BooleanSupplier attempt) {
        for (; ; LockSupport.parkNanos(PAUSE.toNanos())) {
            requireWanted();
            try {
                if (attempt.getAsBoolean()) {
                    return;
                }
            } catch (StorageException e) {
                if (e.kind() == StorageException.Kind.DAMAGED || e.kind() == StorageException.Kind.NEWER_FORMAT) {
                    throw e;
                }
            }
        }
    }

    private boolean reserve() {
        SetsToCopy found = source.survey(true);
        found.requireRoom(node, promisedToOthers.getAsLong());
        take(found);
        return true;
    }

    private boolean copy() {
        for (Wire.SetState set : toCopy.lacking()) {
            fetch(set);
        }
        return true;
    }

    private boolean catchUp() {
        long started = System.nanoTime();
        return round().stream().allMatch(Standing::isClose) && wasQuick(started);
    }

    private boolean wasQuick(long started) {
        return System.nanoTime() - started
                < QUICK_ROUND
                        .plus(ROUND_PER_SET.multipliedBy(toCopy.sets().size()))
                        .toNanos();
    }

    private boolean stayLevel() {
        if (node.ownership().holds(slot)) {
            return true;
        }
        var _ = round();
        return false;
    }

    /** Takes in the sets that are new or newly loaded at the source, and has each loaded one get as far as it is there. */
    private List<Standing> round() {
        take(source.survey(false));
        var _ = copy();
        List<CompletableFuture<Standing>> answers = toCopy.sets().stream()
                .filter(Wire.SetState::getLoaded)
                .map(set -> target.follow(set).thenApply(answer -> new Standing(set, answer, target.find(set))))
                .toList();
        List<Standing> standings = answers.stream().map(source::await).toList();
        standings.stream()
                .filter(standing -> standing.answer().getDiverged())
                .findFirst()
                .ifPresent(standing -> {
                    throw mismatch(standing.set());
                });
        return standings;
    }

    private void take(SetsToCopy found) {
        List<Wire.SetState> lacking = found.lacking().stream()
                .filter(set -> set.getLoaded() || !stored.contains(set.getSetId()))
                .toList();
        node.store()
                .contexts()
                .reserveFor(lacking.stream().map(Wire.SetState::getSetId).toList());
        lacking.forEach(copied::expect);
        toCopy = new SetsToCopy(found.sets(), lacking);
    }

    private void fetch(Wire.SetState set) {
        requireWanted();
        if (set.getLoaded() ? target.find(set).isPresent() : stored.contains(set.getSetId())) {
            return;
        }
        source.checkpoint(set);
        AtomicLong loaded = new AtomicLong();
        target.fetch(set, (bytes, fetched) -> {
            copied.reached(set, loaded.addAndGet(bytes));
            node.store().observer().transferred(fetched);
            throttle.pay(fetched, ended::isDone);
            requireWanted();
        });
        copied.reached(set, Long.MAX_VALUE);
        if (set.getLoaded()) {
            var _ = target.follow(set);
        } else {
            stored.add(set.getSetId());
        }
    }

    private Refusal mismatch(Wire.SetState set) {
        source.doubt(set);
        return new Refusal(
                Refusal.Kind.DAMAGED,
                null,
                "the target's copy of set " + Values.key(set.getKey()).label() + " differs from the source's");
    }

    private long lag() {
        return toCopy.sets().stream()
                .mapToLong(set -> target.find(set)
                        .map(copy -> Math.max(0, set.getSeq() - copy.head()))
                        .orElse(0L))
                .sum();
    }

    private void requireWanted() {
        if (ended.isDone()) {
            throw StorageException.fenced();
        }
    }

    /** A set at the source, and its copy here once that had the chance to get as far. */
    private record Standing(Wire.SetState set, Wire.Followed answer, Optional<SetCopy> copy) {
        boolean isClose() {
            return answer.getLoaded()
                    && copy.filter(here -> here.pending() <= FEW_PENDING).isPresent();
        }

        /** A copy that the owner also pushes to may be ahead already, and then shows nothing this time. */
        boolean isEqual() {
            return answer.getLoaded() && answer.getSeq() == set.getSeq() && answer.getDigest() == set.getDigest();
        }
    }

    /** Shows of each set that its elements here add up to its digest, and that the source has that digest at the same event. */
    private final class Verification {
        private final Set<Long> verified = new HashSet<>();

        boolean attempt() {
            long started = System.nanoTime();
            List<Standing> standings = round();
            for (Standing standing : standings) {
                if (standing.isEqual()
                        && verified.add(standing.set().getSetId())
                        && !standing.copy().map(SetCopy::isIntact).orElse(true)) {
                    throw mismatch(standing.set());
                }
            }
            return standings.stream()
                            .allMatch(standing -> standing.isClose()
                                    && verified.contains(standing.set().getSetId()))
                    && wasQuick(started);
        }
    }
}
