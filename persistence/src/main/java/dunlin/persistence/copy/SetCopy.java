package dunlin.persistence.copy;

import dunlin.diskann.Change;
import dunlin.diskann.Snapshot;
import dunlin.diskann.VectorIndex;
import dunlin.diskann.Workers;
import dunlin.diskann.memory.NoRoomException;
import dunlin.persistence.Observer;
import dunlin.persistence.SetSettings;
import dunlin.persistence.StorageException;
import dunlin.persistence.checkpoint.CheckpointWriter;
import dunlin.persistence.checkpoint.Checkpoints;
import dunlin.persistence.context.Context;
import dunlin.persistence.context.Namespaces;
import dunlin.persistence.format.Event;
import dunlin.persistence.format.Manifest;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A set as this node holds it: its index in the namespaces of a context, and how far it has got in the journal. */
public final class SetCopy {
    private static final Logger LOG = LoggerFactory.getLogger(SetCopy.class);
    private static final Duration RETRY_DELAY = Duration.ofSeconds(5);

    private final Namespaces namespaces;
    private final Checkpoints checkpoints;
    private final Executor checkpointers;
    private final Supplier<Observer> observer;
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
    private volatile long id;

    /** The label of the index's latest snapshot. It is set just after that is published, so no view is ever behind it. */
    private volatile State state;

    private volatile boolean closed;
    private volatile boolean diverged;
    private volatile @Nullable Manifest checkpoint;

    /** Whether the journal may still have events that the checkpoint includes. */
    private volatile boolean untrimmed;

    /** Whether the local files hold the checkpoint. */
    private boolean saved;

    /** The latest time among the events applied. Guarded by the monitor. */
    private long time;

    SetCopy(
            Namespaces namespaces,
            SetSettings settings,
            Workers workers,
            Checkpoints checkpoints,
            Executor checkpointers,
            Supplier<Observer> observer) {
        this.namespaces = namespaces;
        this.checkpoints = checkpoints;
        this.checkpointers = checkpointers;
        this.observer = observer;
        state = new State(0, 0, settings);
        index = new VectorIndex(settings.index(), namespaces, workers);
        policy = new CheckpointPolicy(settings.index(), checkpoints::arePagesApart);
    }

    /** The set's id in the database; {@code Commit.NO_SET} until its first event. */
    public long id() {
        return id;
    }

    /** The sequence number of the last event applied. */
    public long head() {
        return state.head();
    }

    /** A set after one event, but for its elements. Copies of a set that are at the same one must be equal. */
    public record State(long head, long digest, SetSettings settings) {}

    /** For whoever needs no elements. */
    public State state() {
        return state;
    }

    /** The latest moment, which the caller must close; null once the copy is closed. It never waits for a writer. */
    public @Nullable ReadView view() {
        // Read later, the clock could pass a deadline that a write after the snapshot has put off.
        long now = System.currentTimeMillis();
        Snapshot snapshot = index.snapshot();
        if (snapshot == null) {
            return null;
        }
        // Checked after the snapshot is taken, since a copy is closed before it gets changes that nobody may see.
        if (!closed && snapshot.label() instanceof State published) {
            return new ReadView(this, snapshot, published, now);
        }
        snapshot.close();
        return null;
    }

    /** Whoever holds a view for long must watch this, since the copy's memory is not freed until it lets go. */
    public boolean isClosed() {
        return closed;
    }

    /**
     * Reads every element, and tells whether they are still what the events made them. Writes go on meanwhile. A copy
     * that fails this writes no further checkpoint.
     */
    public boolean isIntact() {
        try (ReadView view = view()) {
            if (view != null && Digest.of(view.stored()) != view.digest()) {
                diverged = true;
            }
        }
        return !diverged;
    }

    /** For a copy that was loaded because another had diverged: the digest in its checkpoint may have come from that one. */
    public synchronized void recountDigest() {
        try (ReadView view = Objects.requireNonNull(view())) {
            State counted = new State(view.sequence(), Digest.of(view.stored()), view.settings());
            if (counted.digest() != view.digest()) {
                publish(_ -> counted);
                healed();
            }
        }
    }

    public SetSettings settings() {
        return state.settings();
    }

    public Context context() {
        return namespaces.context();
    }

    /**
     * Makes room for the changes that are applied next.
     *
     * @throws NoRoomException with no change to the elements
     */
    public void reserve(List<Change> changes) {
        index.reserve(changes);
    }

    /** The elements that are stored and searchable, but not linked. */
    public int pending() {
        return index.pending();
    }

    int unrepaired() {
        return index.unrepaired();
    }

    /** Completes once no more than this many elements are {@link #pending}, or the copy takes no more changes. */
    public CompletableFuture<Void> whenPendingAtMost(int pending) {
        return index.whenPendingAtMost(pending);
    }

    /** Whether its background work has failed. It then gets no further checkpoint, and should be loaded again. */
    public boolean hasFailed() {
        return index.hasFailed();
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

    /** Applies a committed event that room was reserved for, and runs the reads among its changes. */
    public synchronized void apply(long setId, long seq, Event event, List<InlineRead> reads) {
        publish(transaction -> {
            int before = transaction.peek().size();
            long digest = applyAndRead(transaction, event.changes(), reads);
            int after = transaction.peek().size();
            policy.changed(event.changes(), after - before);
            long vectors = event.changes().stream()
                    .filter(Change.Put.class::isInstance)
                    .count();
            pace.wrote((int) vectors, before, after);
            return new State(seq, digest, Objects.requireNonNullElse(event.settings(), settings()));
        });
        time = Math.max(time, event.time());
        id = setId;
    }

    /** Applies an event that another copy has planned, and that room was reserved for. */
    public void replay(long setId, long seq, Event event) {
        apply(setId, seq, event, List.of());
    }

    /**
     * Runs the reads of a batch that has no event for this set, because it changed nothing or went on to delete the set.
     * Changes that are in no event are for those reads alone, so the copy gives no view after any.
     */
    public synchronized void readWithoutEvent(List<Change> changes, List<InlineRead> reads) {
        if (!changes.isEmpty()) {
            closed = true;
        }
        index.write(transaction -> applyAndRead(transaction, changes, reads));
    }

    /** Starts a checkpoint in the background if enough has changed. Less is enough once the set is idle and linked. */
    public void checkpointIfDue(boolean idle) {
        checkpointIf(policy.isDue() || (idle && policy.isDueWhenIdle() && index.isSettled()));
    }

    /**
     * For a set that has been idle for long enough for its replicas to catch up. If its pages are apart, this empties its journal
     * in the background, which would otherwise hold up to half the set until the next write.
     */
    public void trimJournalIfDue() {
        runIf(untrimmed && checkpoints.arePagesApart() && index.isSettled(), this::trimJournal);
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
        runIf(due, () -> {
            long started = System.nanoTime();
            writeCheckpoint();
            observer.get().checkpointed(System.nanoTime() - started);
        });
    }

    private void runIf(boolean due, Runnable work) {
        CompletableFuture<Void> previous = background.get();
        if (due && !diverged && !hasFailed() && previous.isDone() && System.nanoTime() - retryAt >= 0) {
            CompletableFuture<Void> next = new CompletableFuture<>();
            if (background.compareAndSet(previous, next)) {
                checkpointers.execute(() -> run(work, next));
            }
        }
    }

    /** The most elements for the next batch, and that may be pending when it starts. */
    public int pace() {
        return pace.elements();
    }

    /** Writers wait for this, or the journal could outgrow checkpoints that fall behind. */
    public CompletableFuture<Void> whenCheckpointsKeepUp() {
        if (!(frozen ? policy.isDue() : policy.isOverdue())) {
            return CompletableFuture.allOf();
        }
        // Commits do not need the object store, so one that hangs may slow them but must not stop them.
        return checkpoints.arePagesApart()
                ? background.get().copy().completeOnTimeout(null, 1, TimeUnit.SECONDS)
                : background.get();
    }

    /** Ends all changes, and leaves what the next load needs to be quick. Reads go on until {@link #close}. */
    public void prepareToUnload() {
        index.halt();
        checkpointing.lock();
        try {
            if (closed || diverged || hasFailed()) {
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
                    namespaces.deleteFiles();
                }
                freed.complete(null);
            });
        } finally {
            checkpointing.unlock();
        }
        return freed;
    }

    synchronized void loadedFrom(long setId, Manifest manifest, boolean fromLocalFiles) {
        time = manifest.time();
        id = setId;
        publish(transaction -> new State(
                manifest.watermark(),
                manifest.digest().orElseGet(() -> Digest.of(transaction.peek())),
                manifest.settings()));
        checkpoint = manifest;
        saved = fromLocalFiles;
        untrimmed = true;
        policy.stored(manifest);
        policy.restart(index.pending() + index.unrepaired());
    }

    /** Makes a checkpoint due, to replace a damaged one. */
    void healed() {
        policy.weigh(Integer.MAX_VALUE + namespaces.memoryBytes() + fileBytes());
    }

    /** Readers get the changes that a step makes, and the state that it returns, together or not at all. */
    private void publish(Function<VectorIndex.Transaction, State> step) {
        State[] next = {state};
        try {
            index.writeLabelled(transaction -> {
                next[0] = step.apply(transaction);
                return next[0];
            });
        } catch (RuntimeException | Error e) {
            // Half an event must never reach a checkpoint.
            closed = true;
            throw e;
        }
        state = next[0];
    }

    /** Gives the digest after the changes. */
    private long applyAndRead(VectorIndex.Transaction transaction, List<Change> changes, List<InlineRead> reads) {
        long digest = state.digest();
        int applied = 0;
        for (InlineRead read : reads) {
            digest += Digest.apply(transaction, changes.subList(applied, read.after()));
            applied = read.after();
            State between = new State(head(), digest, read.settings());
            read.reader().accept(new ReadView(this, transaction.peek(), between, read.now()));
        }
        return digest + Digest.apply(transaction, changes.subList(applied, changes.size()));
    }

    private void trimJournal() {
        if (isAheadOfCheckpoint()) {
            writeCheckpoint();
        }
        untrimmed = !checkpoints.pruneBefore(id, Objects.requireNonNull(checkpoint));
        if (untrimmed) {
            retryAt = System.nanoTime() + RETRY_DELAY.toNanos();
        }
    }

    private void run(Runnable work, CompletableFuture<Void> done) {
        checkpointing.lock();
        try {
            if (!closed) {
                work.run();
            }
        } catch (StorageException | NoRoomException e) {
            retryAt = System.nanoTime() + RETRY_DELAY.toNanos();
            if (!(e instanceof StorageException failure && failure.kind() == StorageException.Kind.FENCED)) {
                observer.get().checkpointFailed();
                LOG.warn("A checkpoint of set {} failed, and will be tried again: {}", id, e.getMessage());
            }
        } finally {
            checkpointing.unlock();
            done.complete(null);
        }
    }

    private void writeCheckpoint() {
        CheckpointWriter writer = checkpoints.begin(id, namespaces, checkpoint);
        State frozenState;
        long frozenTime;
        long weight;
        synchronized (this) {
            frozenState = state();
            frozenTime = time;
            weight = policy.restart(index.pending() + index.unrepaired());
            index.freeze(() -> {
                writer.freeze();
                namespaces.deleteSaved();
            });
        }
        saved = false;
        frozen = true;
        try {
            checkpoint = writer.write(
                    frozenState.settings(), frozenState.head(), frozenState.digest(), frozenTime, () -> closed);
        } catch (RuntimeException e) {
            policy.weigh(weight);
            throw e;
        } finally {
            frozen = false;
        }
        policy.stored(checkpoint);
        untrimmed = true;
    }
}
