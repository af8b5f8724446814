package dunlin.actors;

import static java.util.Objects.requireNonNull;

import dunlin.cluster.Tenures;
import dunlin.diskann.memory.NoRoomException;
import dunlin.persistence.SetKey;
import dunlin.persistence.StorageException;
import dunlin.persistence.copy.Pace;
import dunlin.persistence.copy.SetCopy;
import dunlin.persistence.format.Event;
import dunlin.persistence.jdbc.Catalog;
import dunlin.persistence.store.SetStore;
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

    private final SetKey key;
    private final long setId;
    private final Parts parts;
    private final long createdAt = System.nanoTime();
    private final Queue<Push> pushes = new PriorityQueue<>(Comparator.comparingLong(Push::seq)
            .thenComparing(push -> push.message().getEvent().isEmpty()));

    /** What the catalog held at a moment. A replica that has got this far was complete then. */
    private record Sighting(long head, long at) {}

    private record Push(Wire.Push message, CompletableFuture<Wire.Followed> answer) {
        long seq() {
            return message.getSeq();
        }
    }

    /**
     * What every follower works with.
     *
     * @param replay runs the steps that need no database
     * @param catchUp runs the others
     */
    record Parts(SetStore store, Residents residents, Tenures tenures, Executor replay, Executor catchUp) {}

    private volatile @Nullable Resident resident;
    private volatile @Nullable Sighting reached;
    private @Nullable Sighting goal;
    private long retryAt = System.nanoTime();
    private Duration backOff = RETRY_DELAY;
    private boolean working;
    private boolean retired;

    Follower(SetKey key, long setId, Parts parts) {
        this.key = key;
        this.setId = setId;
        this.parts = parts;
    }

    long setId() {
        return setId;
    }

    boolean isOlderThan(long time) {
        return createdAt - time < 0;
    }

    /** Whether this is its copy, and had every committed write no longer ago than this. */
    boolean isWithin(Resident copy, Duration lag) {
        Sighting complete = reached;
        return copy.equals(resident)
                && !copy.corrupt
                && complete != null
                && System.nanoTime() - complete.at() < lag.toNanos();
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
        parts.catchUp.execute(() -> parts.residents.giveUp(key, setId));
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
            if (current != null && !current.equals(parts.residents.find(key))) {
                current = null;
                resident = null;
            }
            boolean active = !retired && !parts.tenures.holds(key.slot()) && System.nanoTime() - retryAt >= 0;
            settle(current, active, answers);
            if (active && !working) {
                startStep(current);
            }
        }
        answers.forEach(Runnable::run);
    }

    private void settle(@Nullable Resident current, boolean active, List<Runnable> answers) {
        if (current == null) {
            while (!pushes.isEmpty()) {
                Push push = pushes.remove();
                answers.add(() -> push.answer().complete(Wire.Followed.getDefaultInstance()));
            }
            return;
        }
        SetCopy.State state = current.copy.state();
        if (goal != null && goal.head() <= state.head()) {
            reached = goal;
            goal = null;
        }
        while (!pushes.isEmpty()
                && (current.corrupt || !active || pushes.element().seq() <= state.head())) {
            Push push = pushes.remove();
            if (push.seq() == state.head() && push.message().getDigest() != state.digest()) {
                diverged(current, "differs from the owner's copy");
            }
            Wire.Followed answer = current.corrupt
                    ? Wire.Followed.newBuilder().setDiverged(true).build()
                    : Wire.Followed.newBuilder()
                            .setLoaded(true)
                            .setSeq(state.head())
                            .setDigest(state.digest())
                            .build();
            answers.add(() -> push.answer().complete(answer));
        }
    }

    private void startStep(@Nullable Resident current) {
        Push next = pushes.peek();
        if (current == null || current.corrupt) {
            start(parts.catchUp, this::load);
        } else if (next == null && goal == null) {
            return;
        } else if (current.copy.pending() > MOST_PENDING) {
            working = true;
            var _ = current.copy.whenPendingAtMost(MOST_PENDING).thenRunAsync(this::stepEnded, parts.replay);
        } else {
            long head = current.copy.head();
            boolean hasEvent = next != null && !next.message().getEvent().isEmpty();
            if (next != null && hasEvent && next.seq() == head + 1) {
                start(parts.replay, () -> withCopy(head, copy -> apply(copy, next.message())));
            } else {
                long upTo = next == null ? requireNonNull(goal).head() : next.seq() - (hasEvent ? 1 : 0);
                start(
                        parts.catchUp,
                        () -> withCopy(
                                head,
                                copy -> parts.store
                                        .loader()
                                        .catchUp(
                                                copy,
                                                Math.min(upTo, head + EVENTS_PER_STEP),
                                                parts.residents::reserve)));
            }
        }
    }

    private void start(Executor threads, Runnable step) {
        working = true;
        threads.execute(() -> {
            parts.residents.enter(key);
            try {
                if (!parts.tenures.holds(key.slot()) && !isRetired()) {
                    step.run();
                }
            } catch (RuntimeException | OutOfMemoryError e) {
                failed(e);
            } finally {
                parts.residents.leave(key);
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
    private void load() {
        long asked = System.nanoTime();
        Catalog.Entry set = parts.store
                .catalog()
                .find(key)
                .filter(found -> found.id() == setId)
                .orElseThrow(StorageException::fenced);
        Resident before = parts.residents.find(key);
        boolean rebuild = before != null && before.corrupt;
        Resident found = parts.residents.claimOnly(set);
        Resident loaded = found == null ? parts.residents.loadIfRoom(set) : found;
        if (rebuild) {
            loaded.copy.recountDigest();
        }
        loaded.release();
        synchronized (this) {
            resident = retired ? null : loaded;
            reached = null;
            goal = new Sighting(set.head(), asked);
        }
    }

    /** A copy that fails for any reason but the database's absence is dropped. */
    private void withCopy(long expectedHead, Consumer<SetCopy> work) {
        Resident claimed = parts.residents.claim(key);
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
            keep = e.kind() == StorageException.Kind.UNAVAILABLE;
            if (e.kind() != StorageException.Kind.DAMAGED) {
                throw e;
            }
            LOG.info("The replica of set {} has fallen behind the journal, and starts from a checkpoint", setId);
        } finally {
            if (keep) {
                claimed.release();
            } else {
                parts.residents.discard(claimed, false);
                claimed.gone.join();
            }
        }
    }

    private void apply(SetCopy copy, Wire.Push push) {
        Event event = Event.decode(Values.bytes(push.getEvent()));
        parts.residents.reserve(() -> copy.reserve(event.changes()));
        copy.replay(setId, push.getSeq(), event);
    }

    private void diverged(Resident current, String how) {
        if (!current.corrupt) {
            LOG.warn("The replica of set {} ({}) has diverged, and is rebuilt: it {}", setId, key.label(), how);
            current.corrupt = true;
            current.suspect = true;
        }
    }

    private synchronized boolean isRetired() {
        return retired;
    }

    private synchronized void failed(Throwable cause) {
        boolean passing = cause instanceof StorageException failure
                && (failure.kind() == StorageException.Kind.UNAVAILABLE
                        || failure.kind() == StorageException.Kind.FENCED);
        retryAt = System.nanoTime() + (passing ? RETRY_DELAY : backOff).toNanos();
        if (!passing) {
            backOff = Collections.min(List.of(backOff.multipliedBy(2), LONGEST_RETRY_DELAY));
        }
        LOG.atLevel(passing || cause instanceof NoRoomException ? Level.DEBUG : Level.WARN)
                .log("The replica of set {} ({}) has to wait: {}", setId, key.label(), cause.toString());
    }
}
