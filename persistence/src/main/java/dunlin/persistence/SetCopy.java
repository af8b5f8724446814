package dunlin.persistence;

import dunlin.diskann.Bytes;
import dunlin.diskann.Change;
import dunlin.diskann.Snapshot;
import dunlin.diskann.VectorIndex;
import dunlin.diskann.memory.NoRoomException;
import dunlin.persistence.context.Context;
import dunlin.persistence.context.Namespaces;
import dunlin.persistence.format.Event;
import dunlin.persistence.format.Manifest;
import java.time.Duration;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A set as this node holds it: its index in the namespaces of a context, and how far it has got in the journal. */
public final class SetCopy {
    private static final Logger LOG = LoggerFactory.getLogger(SetCopy.class);
    private static final Duration RETRY_DELAY = Duration.ofSeconds(5);

    private final SetStore store;
    private final Namespaces namespaces;
    private final VectorIndex index;
    private final CheckpointPolicy policy;
    private final Pace pace = new Pace();

    /** Held throughout a checkpoint, and to close. The copy's own monitor keeps a freeze from falling inside an event. */
    private final ReentrantLock checkpointing = new ReentrantLock();

    /** The last checkpoint that was started in the background. */
    private final AtomicReference<CompletableFuture<Void>> background =
            new AtomicReference<>(CompletableFuture.allOf());

    private volatile long retryAt = System.nanoTime();
    private volatile boolean frozen;
    private volatile SetSettings settings;
    private volatile long id;
    private volatile State state = new State(0, 0);
    private volatile boolean closed;
    private volatile boolean diverged;
    private volatile @Nullable Manifest checkpoint;

    /** Whether the local files hold the checkpoint. */
    private boolean saved;

    SetCopy(SetStore store, Namespaces namespaces, SetSettings settings) {
        this.store = store;
        this.namespaces = namespaces;
        this.settings = settings;
        index = new VectorIndex(settings.index(), namespaces, store.workers);
        policy = new CheckpointPolicy(settings.index());
    }

    /** The set's id in the database; {@link Commit#NO_SET} until its first event. */
    public long id() {
        return id;
    }

    /** The sequence number of the last event applied. */
    public long head() {
        return state.head();
    }

    /** The contents after one event. Copies of a set that are at the same one must be equal. */
    public record State(long head, long digest) {}

    public State state() {
        return state;
    }

    /** A copy between two events. Its snapshot must be closed. */
    public record Moment(Snapshot snapshot, State state, SetSettings settings) {}

    /** Empty once the copy is closed. It waits for an event that is being applied. */
    public synchronized Optional<Moment> moment() {
        Snapshot snapshot = closed ? null : index.snapshot();
        return snapshot == null ? Optional.empty() : Optional.of(new Moment(snapshot, state, settings));
    }

    /** Whoever holds a snapshot for long must watch this, since the copy's memory is not freed until it lets go. */
    public boolean isClosed() {
        return closed;
    }

    /**
     * Reads every element, and tells whether they are still what the events made them. Writes go on meanwhile. A copy
     * that fails this writes no further checkpoint.
     */
    public boolean isIntact() {
        Snapshot snapshot;
        long expected;
        synchronized (this) {
            snapshot = index.snapshot();
            expected = state.digest();
        }
        try (snapshot) {
            if (snapshot != null && Digest.of(snapshot) != expected) {
                diverged = true;
            }
        }
        return !diverged;
    }

    /** For a copy that was loaded because another had diverged: the digest in its checkpoint may have come from that one. */
    public synchronized void recountDigest() {
        try (Snapshot snapshot = Objects.requireNonNull(index.snapshot())) {
            long digest = Digest.of(snapshot);
            if (digest != state.digest()) {
                state = new State(state.head(), digest);
                healed();
            }
        }
    }

    public SetSettings settings() {
        return settings;
    }

    public Context context() {
        return namespaces.context();
    }

    /** For reading, and for reserving room. Writes go through {@link #apply}. */
    public VectorIndex index() {
        return index;
    }

    public long memoryBytes() {
        return namespaces.memoryBytes();
    }

    /** Brings {@link #memoryBytes} up to date with what reads have cached. */
    public void countCaches() {
        namespaces.setCacheBytes(index.cacheBytes());
    }

    public long fileBytes() {
        return namespaces.fileBytes();
    }

    /**
     * Applies a committed event that room was reserved for.
     *
     * @param body applies the event's changes, in order, and may read between them
     */
    public synchronized void apply(long setId, long seq, Event event, Consumer<VectorIndex.Transaction> body) {
        long[] digest = {state.digest()};
        try {
            index.write(transaction -> {
                int before = transaction.peek().size();
                Set<Bytes> names = event.changes().stream().map(Change::name).collect(Collectors.toSet());
                digest[0] -= Digest.of(transaction.peek(), names);
                body.accept(transaction);
                digest[0] += Digest.of(transaction.peek(), names);
                int after = transaction.peek().size();
                policy.changed(event.changes(), after - before);
                long vectors = event.changes().stream()
                        .filter(Change.Put.class::isInstance)
                        .count();
                pace.wrote((int) vectors, before, after);
            });
        } catch (RuntimeException | Error e) {
            // Half an event must never reach a checkpoint.
            closed = true;
            throw e;
        }
        settings = Objects.requireNonNullElse(event.settings(), settings);
        id = setId;
        state = new State(seq, digest[0]);
    }

    /** Applies an event that another copy has planned, and that room was reserved for. */
    public void replay(long setId, long seq, Event event) {
        apply(setId, seq, event, transaction -> transaction.apply(event.changes()));
    }

    /** Starts a checkpoint in the background if enough has changed. Less is enough once the set is idle and linked. */
    public void checkpointIfDue(boolean idle) {
        checkpointIf(policy.isDue() || (idle && policy.isDueWhenIdle() && index.isSettled()));
    }

    /** Completes once a new copy would have little to replay and link, or a checkpoint to that end has failed. */
    public CompletableFuture<Void> checkpointForCopying() {
        return background.get().thenCompose(_ -> {
            checkpointIf(isAheadOfCheckpoint());
            return background.get();
        });
    }

    /** A set with very little history is as quick to replay, and counts as level. */
    private boolean isAheadOfCheckpoint() {
        Manifest last = checkpoint;
        return last == null
                ? policy.isWorthwhile()
                : head() > last.watermark()
                        || namespaces.isDirty()
                        || last.digest().stream().anyMatch(stored -> stored != state.digest());
    }

    private void checkpointIf(boolean due) {
        CompletableFuture<Void> previous = background.get();
        if (due && !diverged && previous.isDone() && System.nanoTime() - retryAt >= 0) {
            CompletableFuture<Void> next = new CompletableFuture<>();
            if (background.compareAndSet(previous, next)) {
                store.checkpointers.execute(() -> checkpoint(next));
            }
        }
    }

    /** The most elements for the next batch, and that may be pending when it starts. */
    public int pace() {
        return pace.elements();
    }

    /** Writers wait for this, or the journal could outgrow checkpoints that fall behind. */
    public CompletableFuture<Void> whenCheckpointsKeepUp() {
        return (frozen ? policy.isDue() : policy.isOverdue()) ? background.get() : CompletableFuture.allOf();
    }

    /** Ends all changes, and leaves what the next load needs to be quick. Reads go on until {@link #close}. */
    public void prepareToUnload() {
        index.halt();
        checkpointing.lock();
        try {
            if (closed || diverged) {
                return;
            }
            if (isAheadOfCheckpoint()) {
                writeCheckpoint();
            }
            if (checkpoint != null && !saved) {
                namespaces.save();
            }
        } catch (StorageException | NoRoomException e) {
            LOG.warn("Set {} is unloaded without a checkpoint, and will be replayed: {}", id, e.getMessage());
        } finally {
            checkpointing.unlock();
        }
    }

    /**
     * Frees the memory once no reader holds it. It waits for the current step of a checkpoint.
     *
     * @param deleted whether the set is gone or never came to be, and its files can go too
     * @return completes when the memory is free
     */
    public CompletableFuture<Void> close(boolean deleted) {
        closed = true;
        CompletableFuture<Void> freed = new CompletableFuture<>();
        checkpointing.lock();
        try {
            index.close(() -> {
                namespaces.free();
                if (deleted) {
                    store.folder.delete(context());
                }
                freed.complete(null);
            });
        } finally {
            checkpointing.unlock();
        }
        return freed;
    }

    void loadedFrom(long setId, Manifest manifest, boolean fromLocalFiles) {
        id = setId;
        try (Snapshot snapshot = Objects.requireNonNull(index.snapshot())) {
            state = new State(manifest.watermark(), manifest.digest().orElseGet(() -> Digest.of(snapshot)));
        }
        checkpoint = manifest;
        saved = fromLocalFiles;
        policy.stored(manifest);
        policy.restart(index.pending());
    }

    /** Makes a checkpoint due, to replace a damaged one. */
    void healed() {
        policy.weigh(Integer.MAX_VALUE + namespaces.memoryBytes() + fileBytes());
    }

    private void checkpoint(CompletableFuture<Void> done) {
        checkpointing.lock();
        try {
            if (!closed) {
                long started = System.nanoTime();
                writeCheckpoint();
                store.observer().checkpointed(System.nanoTime() - started);
            }
        } catch (StorageException | NoRoomException e) {
            retryAt = System.nanoTime() + RETRY_DELAY.toNanos();
            if (!(e instanceof StorageException failure && failure.kind() == StorageException.Kind.FENCED)) {
                store.observer().checkpointFailed();
                LOG.warn("A checkpoint of set {} failed, and will be tried again: {}", id, e.getMessage());
            }
        } finally {
            checkpointing.unlock();
            done.complete(null);
        }
    }

    private void writeCheckpoint() {
        CheckpointWriter writer = new CheckpointWriter(store, id, namespaces, checkpoint);
        State frozenState;
        long weight;
        SetSettings frozenSettings;
        synchronized (this) {
            frozenState = state();
            frozenSettings = settings;
            weight = policy.restart(index.pending());
            index.freeze(() -> {
                writer.freeze();
                namespaces.deleteSaved();
            });
        }
        saved = false;
        frozen = true;
        try {
            checkpoint = writer.write(frozenSettings, frozenState, () -> closed);
        } catch (RuntimeException e) {
            policy.weigh(weight);
            throw e;
        } finally {
            frozen = false;
        }
        policy.stored(checkpoint);
    }
}
