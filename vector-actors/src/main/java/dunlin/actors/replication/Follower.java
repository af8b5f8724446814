package dunlin.actors.replication;

import static dunlin.persistence.StorageException.Kind.FENCED;
import static dunlin.persistence.StorageException.Kind.UNAVAILABLE;
import static java.util.Objects.requireNonNull;

import dunlin.actors.call.Clock;
import dunlin.actors.residency.Authority;
import dunlin.actors.residency.Claim;
import dunlin.actors.residency.CopyLoader;
import dunlin.actors.residency.Resident;
import dunlin.diskann.memory.NoRoomException;
import dunlin.persistence.ShardKey;
import dunlin.persistence.StorageException;
import dunlin.persistence.copy.Pace;
import dunlin.persistence.copy.SetCopy;
import dunlin.persistence.format.Event;
import dunlin.persistence.jdbc.Catalog;
import dunlin.wire.Values;
import dunlin.wire.proto.Wire;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/**
 * Keeps this node's replica of one key in step with the journal: loads it, applies pushed events in order, and reads
 * what it missed. It works in short steps, one at a time, so that the sets share the threads. Any thread may call.
 */
final class Follower {
    private static final Logger LOG = LoggerFactory.getLogger(Follower.class);
    private static final Duration RETRY_DELAY = Duration.ofSeconds(1);
    private static final Duration LONGEST_RETRY_DELAY = Duration.ofMinutes(1);
    private static final int EVENTS_PER_STEP = 64;

    /**
     * Writers are paced by the owner's linking alone. So a replica that links more slowly for a few seconds takes that on
     * as a backlog, which its searches scan, and not as lag.
     */
    private static final int MOST_PENDING = 8 * Pace.FULL;

    private final ShardKey key;
    final long setId;

    private final CopyLoader loader;
    private final Authority authority;
    private final Executor replay;
    private final Executor catchUp;
    private final Clock clock;
    private final long createdAt;
    private final Queue<Push> pushes = new PriorityQueue<>(Comparator.comparingLong(Push::seq)
            .thenComparing(push -> push.message().getEvent().isEmpty()));

    /** What the catalog held at a moment. A replica that has got this far was complete then. */
    private record Sighting(long head, long at) {}

    private record Push(Wire.Push message, CompletableFuture<Wire.Followed> answer) {
        long seq() {
            return message.getSeq();
        }

        Event event() {
            return Event.decode(Values.bytes(message.getEvent()));
        }
    }

    private volatile @Nullable Resident resident;
    private volatile @Nullable Sighting reached;
    private @Nullable Sighting goal;
    private long retryAt;
    private Duration backOff = RETRY_DELAY;
    private boolean working;
    private volatile boolean retired;

    /**
     * @param replay runs the steps that need no database
     * @param catchUp runs the others
     */
    Follower(
            ShardKey key,
            long setId,
            CopyLoader loader,
            Authority authority,
            Executor replay,
            Executor catchUp,
            Clock clock) {
        this.key = key;
        this.setId = setId;

        this.loader = loader;
        this.authority = authority;
        this.replay = replay;
        this.catchUp = catchUp;
        this.clock = clock;
        createdAt = clock.nanos();
        retryAt = createdAt;
    }

    boolean isOlderThan(long time) {
        return createdAt - time < 0;
    }

    /** Whether this is its copy, and had every committed write no longer ago than this. */
    boolean isWithin(Resident copy, Duration lag) {
        Sighting complete = reached;
        return copy.equals(resident)
                && !copy.isCorrupt()
                && complete != null
                && clock.nanos() - complete.at() < lag.toNanos();
    }

    /** Completes once the replica has got this far, or at once if it cannot for now. */
    CompletableFuture<Wire.Followed> offer(Wire.Push message) {
        Push push = new Push(message, new CompletableFuture<>());
        synchronized (this) {
            pushes.add(push);
        }
        advance();
        return push.answer();
    }

    /** @param at when the catalog was asked */
    void sighted(long head, long at) {
        synchronized (this) {
            if (goal == null) {
                goal = new Sighting(head, at);
            }
        }
        advance();
    }

    /** Takes no further step, and answers no more reads. */
    void stop() {
        synchronized (this) {
            retired = true;
            resident = null;
        }
        advance();
    }

    /** Stops, and drops the replica and its files, unless the slot has come here. */
    void retire() {
        stop();
        catchUp.execute(this::dropCopy);
    }

    /** Returns once the replica and its files are gone, unless the slot has come here. */
    void dropCopy() {
        try (Claim claim = loader.residents().claim(key)) {
            if (!authority.holds(key.slot())) {
                loader.drop(claim, setId);
            }
        }
    }

    /** Reads the replica through, and tells how many bytes that was. */
    long audit() {
        Resident current = resident;
        if (current == null) {
            return 0;
        }
        if (!current.copy.isIntact()) {
            diverged(current, "has changed without a write");
            advance();
        }
        return current.copy.memoryBytes() + current.copy.fileBytes();
    }

    /** Answers the pushes that can be answered, and starts the next step if there is one to take. */
    private void advance() {
        List<Runnable> answers = new ArrayList<>();
        synchronized (this) {
            Resident current = resident;
            if (current != null && !current.equals(loader.residents().find(key))) {
                current = null;
                resident = null;
            }
            boolean active = !retired && !authority.holds(key.slot()) && clock.nanos() - retryAt >= 0;
            settle(current, active, answers);
            if (active && !working) {
                startStep(current);
            }
        }
        answers.forEach(Runnable::run);
    }

    private void settle(@Nullable Resident current, boolean active, List<Runnable> answers) {
        SetCopy.State state = current == null ? null : current.copy.state();
        if (state != null && goal != null && goal.head() <= state.head()) {
            reached = goal;
            goal = null;
        }
        while (!pushes.isEmpty()) {
            Push push = pushes.element();
            Wire.Followed.Builder answer = Wire.Followed.newBuilder();
            if (current != null && state != null) {
                if (active && !current.isCorrupt() && push.seq() > state.head()) {
                    return;
                }
                if (push.seq() == state.head() && push.message().getDigest() != state.digest()) {
                    diverged(current, "differs from the owner's copy");
                }
                if (current.isCorrupt()) {
                    answer.setDiverged(true);
                } else {
                    answer.setLoaded(true).setSeq(state.head()).setDigest(state.digest());
                }
            }
            pushes.remove();
            answers.add(() -> push.answer().complete(answer.build()));
        }
    }

    private void startStep(@Nullable Resident current) {
        Push next = pushes.peek();
        if (current == null || current.isCorrupt()) {
            start(catchUp, this::load);
        } else if (next == null && goal == null) {
            return;
        } else if (current.copy.pending() > MOST_PENDING) {
            working = true;
            var _ = current.copy.whenPendingAtMost(MOST_PENDING).thenRunAsync(this::stepEnded, replay);
        } else {
            long head = current.copy.head();
            boolean hasEvent = next != null && !next.message().getEvent().isEmpty();
            if (next != null && hasEvent && next.seq() == head + 1) {
                start(replay, claim -> withCopy(claim, head, copy -> loader.replay(copy, next.seq(), next.event())));
            } else {
                long upTo = next == null ? requireNonNull(goal).head() : next.seq() - (hasEvent ? 1 : 0);
                long step = Math.min(upTo, head + EVENTS_PER_STEP);
                start(catchUp, claim -> withCopy(claim, head, copy -> loader.replayUpTo(copy, step)));
            }
        }
    }

    private void start(Executor threads, Consumer<Claim> step) {
        working = true;
        threads.execute(() -> {
            try (Claim claim = loader.residents().claim(key)) {
                if (!authority.holds(key.slot()) && !retired) {
                    step.accept(claim);
                }
            } catch (RuntimeException | OutOfMemoryError e) {
                failed(e);
            } finally {
                stepEnded();
            }
        });
    }

    private void stepEnded() {
        synchronized (this) {
            working = false;
        }
        advance();
    }

    /** Takes over a copy that is here from an earlier time as the owner, or loads one if there is room. */
    private void load(Claim claim) {
        long asked = clock.nanos();
        Catalog.Entry set = loader.findStored(key, setId).orElseThrow(StorageException::fenced);
        Resident before = claim.resident();
        boolean rebuild = before != null && before.isCorrupt();
        Resident found = claim.keepOnly(setId);
        Resident loaded = found == null ? loader.loadReplica(claim, set) : found;
        if (rebuild) {
            loaded.copy.recountDigest();
        }
        synchronized (this) {
            resident = retired ? null : loaded;
            reached = null;
            goal = new Sighting(set.head(), asked);
        }
    }

    /** A copy that fails for any reason but the database's absence is dropped. */
    private void withCopy(Claim claim, long expectedHead, Consumer<SetCopy> work) {
        Resident claimed = claim.resident();
        if (claimed == null) {
            return;
        }
        boolean keep = false;
        try {
            if (claimed.equals(resident) && claimed.copy.head() == expectedHead) {
                work.accept(claimed.copy);
            }
            keep = true;
        } catch (StorageException e) {
            keep = e.kind() == UNAVAILABLE;
            if (e.kind() != StorageException.Kind.DAMAGED) {
                throw e;
            }
            LOG.info("The replica of set {} has fallen behind the journal, and starts from a checkpoint", setId);
        } finally {
            if (!keep) {
                claim.discard(false).join();
            }
        }
    }

    private void diverged(Resident current, String how) {
        if (!current.isCorrupt()) {
            LOG.warn("The replica of set {} ({}) has diverged, and is rebuilt: it {}", setId, key.label(), how);
            current.markCorrupt();
        }
    }

    private synchronized void failed(Throwable cause) {
        boolean passing = StorageException.is(cause, UNAVAILABLE) || StorageException.is(cause, FENCED);
        retryAt = clock.nanos() + (passing ? RETRY_DELAY : backOff).toNanos();
        if (!passing) {
            backOff = Collections.min(List.of(backOff.multipliedBy(2), LONGEST_RETRY_DELAY));
        }
        LOG.atLevel(passing || cause instanceof NoRoomException ? Level.DEBUG : Level.WARN)
                .log("The replica of set {} ({}) has to wait: {}", setId, key.label(), cause.toString());
    }
}
