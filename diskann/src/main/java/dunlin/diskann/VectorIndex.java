package dunlin.diskann;

import dunlin.diskann.element.Compaction;
import dunlin.diskann.element.ElementStore;
import dunlin.diskann.element.Elements;
import dunlin.diskann.element.Epochs;
import dunlin.diskann.element.Metadata;
import dunlin.diskann.element.NameOrder;
import dunlin.diskann.filter.AttributeColumns;
import dunlin.diskann.filter.WordSource;
import dunlin.diskann.index.FlatIndex;
import dunlin.diskann.index.Index;
import dunlin.diskann.index.Indexes;
import dunlin.diskann.index.KeywordIndex;
import dunlin.diskann.index.NeighbourIndex;
import dunlin.diskann.index.StepLock;
import dunlin.diskann.index.Upkeep;
import dunlin.diskann.index.graph.GraphIndex;
import dunlin.diskann.index.ivf.IvfIndex;
import dunlin.diskann.index.text.TextIndex;
import dunlin.diskann.memory.Growth;
import dunlin.diskann.memory.Namespace;
import dunlin.diskann.memory.NoRoomException;
import dunlin.diskann.memory.OrdinalList;
import dunlin.diskann.memory.Storage;
import dunlin.diskann.search.DiskWatch;
import java.util.Arrays;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A set of named vectors that can be searched: its elements, and each {@link Index} that its settings call for.
 *
 * <p>One writer at a time calls {@link #reserve}, which may fail, and then {@link #write}, which cannot. Readers work on
 * a {@link Snapshot}, and never wait. An element can be found as soon as it is written; workers link it afterwards.
 */
public final class VectorIndex {
    final NeighbourIndex index;
    private final Index indexes;

    private final Snapshot.Shared shared;
    private final StepLock steps = new StepLock();
    private final IndexSettings settings;
    private final Metadata metadata;
    private final ElementStore store;
    private final Epochs epochs;
    private final Upkeep upkeep;
    private final ReentrantLock writer = new ReentrantLock();
    private final AtomicBoolean untidy = new AtomicBoolean(true);
    private final Queue<Waiter> waiters = new ConcurrentLinkedQueue<>();
    private volatile boolean closed;
    private volatile boolean compacting;
    private volatile boolean failed;

    /** From a reservation until its write, whose room nothing else may take. */
    private boolean reserved;

    private record Waiter(int pending, CompletableFuture<Void> future) {}

    /** The writes and reads between two publications. */
    public interface Transaction {
        void apply(List<Change> changes);

        /** Shows the changes so far. It must not be used after the next change, and need not be closed. */
        Snapshot peek();
    }

    public VectorIndex(IndexSettings settings, Storage storage, Workers workers) {
        this.settings = settings;
        metadata = new Metadata(storage.region(Namespace.METADATA));
        store = new ElementStore(settings, storage, metadata.seed(), metadata.savedOrdinals(), metadata.savedStamp());
        epochs = new Epochs(this::requestTidy);
        Index.Kind<NeighbourIndex> kind = switch (settings.kind()) {
            case GRAPH -> GraphIndex.KIND;
            case HNSW -> GraphIndex.LAYERED;
            case FLAT -> FlatIndex.KIND;
            case IVF_PQ, SCANN -> IvfIndex.KIND;
        };
        index = kind.open(settings, storage, store, epochs, steps);
        KeywordIndex keywords =
                settings.text() == null ? null : TextIndex.KIND.open(settings, storage, store, epochs, steps);
        indexes = keywords == null ? index : new Indexes(List.of(index, keywords));
        var columns = new AttributeColumns(keywords == null ? WordSource.of(settings.language()) : keywords);
        shared = new Snapshot.Shared(settings, index, keywords, columns, new NameOrder(), new DiskWatch());
        upkeep = new Upkeep(workers, this::hasWork, this::step, this::fail);
        epochs.publish(store.view());
        upkeep.wake();
    }

    public IndexSettings settings() {
        return settings;
    }

    /** The latest moment, which the caller must close; null once the index is closed. */
    public @Nullable Snapshot snapshot() {
        Epochs.Epoch epoch = epochs.acquire();
        return epoch == null ? null : new Snapshot(shared, epoch.elements, epoch.label, epoch::release);
    }

    /** The elements that are stored and searchable, but not linked. */
    public int pending() {
        return indexes.pending();
    }

    /** About how many elements an earlier version has linked, and whose edges are yet to be repaired in the background. */
    public int unrepaired() {
        return indexes.unrepaired();
    }

    /** Completes once no more than this many elements are {@link #pending}, or the index is halted. */
    public CompletableFuture<Void> whenPendingAtMost(int pending) {
        Waiter waiter = new Waiter(pending, new CompletableFuture<>());
        waiters.add(waiter);
        releaseWaiters();
        return waiter.future();
    }

    /** Whether nothing is left to link, to sweep, to repair or to compact. */
    public boolean isSettled() {
        return !untidy.get() && !compacting && !writer.isLocked() && indexes.isSettled();
    }

    /**
     * Whether a background step has thrown. The index is then halted, and reads go on, but the step may be half done. So
     * its storage should not be saved, and it should be opened again from an earlier state.
     */
    public boolean hasFailed() {
        return failed;
    }

    /** The heap that filters, name order and expiry hold, beside the storage. */
    public long cacheBytes() {
        try (Snapshot latest = snapshot()) {
            return shared.columns().memoryBytes()
                    + shared.nameOrder().memoryBytes()
                    + (latest == null ? 0 : latest.elements().deadlineBytes());
        }
    }

    /**
     * Makes room for the changes of the next write.
     *
     * @throws NoRoomException with no change to the elements
     * @throws LimitException likewise, for texts with too many different words
     */
    public void reserve(List<Change> changes) {
        locked(() -> {
            makeRoom(changes);
            reserved = true;
        });
    }

    /** Makes changes that were reserved for. Readers see all of them or none. */
    public void write(Consumer<Transaction> body) {
        locked(() -> {
            body.accept(new Transaction() {
                @Override
                public void apply(List<Change> changes) {
                    VectorIndex.this.apply(changes);
                }

                @Override
                public Snapshot peek() {
                    return new Snapshot(shared, store.view(), null, () -> {});
                }
            });
            reserved = false;
            epochs.publish(store.view());
            tidy();
        });
        releaseWaiters();
        upkeep.wake();
    }

    /** A {@link #write} whose result is published in the same step as its changes, as {@link Snapshot#label}. */
    public void writeLabelled(Function<Transaction, ?> body) {
        write(transaction -> epochs.label(body.apply(transaction)));
    }

    /** Runs an action while nothing writes to the storage, whose contents are then enough to open this index again. */
    public void freeze(Runnable action) {
        locked(() -> steps.exclusive(() -> {
            metadata.save(store.view());
            indexes.save();
            action.run();
        }));
    }

    /** Ends linking and sweeping for good, so that the storage stays as it is. Reads go on. */
    public void halt() {
        locked(steps::halt);
        releaseWaiters();
    }

    /** Refuses new snapshots, and runs an action once the open ones are closed and the storage may be freed. */
    public void close(Runnable whenUnused) {
        halt();
        locked(() -> {
            epochs.retire(whenUnused);
            closed = true;
            epochs.publish(null);
        });
    }

    private void makeRoom(List<Change> changes) {
        resize(growth -> {
            store.reserve(changes, growth);
            indexes.reserve(changes, store.ordinalsAfter(changes), growth);
        });
    }

    private void resize(Consumer<Growth> action) {
        try (StepLock.Pause pause = steps.pause(indexes::moved)) {
            action.accept(new Growth(pause::begin, epochs::retire));
        } finally {
            epochs.publish(store.view());
        }
    }

    private void apply(List<Change> changes) {
        if (changes.isEmpty()) {
            return;
        }
        store.begin(store.ordinalsAfter(changes));
        Elements working = store.view();
        OrdinalList added = new OrdinalList();
        OrdinalList revised = new OrdinalList();
        for (Change change : changes) {
            int ordinal = working.find(change.name());
            switch (change) {
                case Change.Put put -> {
                    if (ordinal != Elements.NONE) {
                        remove(ordinal, working);
                    }
                    added.add(add(put));
                }
                case Change.Revise revise -> {
                    indexes.revise(existing(ordinal), revise.revision().attributes(), working);
                    store.revise(ordinal, revise.revision());
                    revised.add(ordinal);
                }
                case Change.Remove _ -> remove(existing(ordinal), working);
            }
        }
        if (revised.size() > 0) {
            long stamp = working.stamp();
            epochs.retire(() -> Arrays.stream(revised.toArray()).forEach(s -> store.forgetHistory(s, stamp)));
        }
        indexes.changed(added.toArray(), store.view());
    }

    private int add(Change.Put put) {
        int ordinal = store.add(put.name(), put.vector().array(), put.revision());
        indexes.add(ordinal, put);
        return ordinal;
    }

    private void remove(int ordinal, Elements working) {
        indexes.remove(ordinal, working);
        store.remove(ordinal);
    }

    private static int existing(int ordinal) {
        if (ordinal == Elements.NONE) {
            throw new IllegalStateException("a change names an element that does not exist");
        }
        return ordinal;
    }

    private void requestTidy() {
        untidy.set(true);
        upkeep.wake();
    }

    private boolean hasWork() {
        return untidy.get() || (!steps.isHalted() && indexes.hasSteps());
    }

    /** Nothing will finish the work that the step had claimed, so no writer may wait for it. */
    private void fail() {
        failed = true;
        halt();
    }

    private void step() {
        boolean due = indexes.step();
        releaseWaiters();
        if (due || untidy.get() || (compacting && pending() == 0)) {
            locked(this::tidy);
            releaseWaiters();
        }
    }

    private void tidy() {
        untidy.set(false);
        if (closed || !steps.isHalted()) {
            epochs.drain();
        }
        if (!steps.isHalted()) {
            indexes.tidy();
            try {
                compacting = !reserved && Compaction.isDue(store) && (!indexes.isSettled() || compact());
            } catch (NoRoomException | LimitException _) {
                compacting = false;
            }
        }
    }

    /** Takes the next step of a {@link Compaction}, and tells whether another follows. */
    private boolean compact() {
        List<Change> moves = Compaction.moves(store);
        if (!moves.isEmpty()) {
            makeRoom(moves);
            apply(moves);
            epochs.publish(store.view());
        } else if (store.deadCount() > 0) {
            indexes.releaseSoon();
        } else {
            store.trim();
            // Otherwise a reader still holds the ordinals at the end, and a later tidy finds them free.
            if (!Compaction.isSparse(store.view())) {
                resize(growth -> {
                    indexes.shrink(growth);
                    store.shrink(growth);
                });
            }
            return false;
        }
        requestTidy();
        return true;
    }

    private void releaseWaiters() {
        waiters.removeIf(waiter -> (steps.isHalted() || pending() <= waiter.pending())
                && waiter.future().complete(null));
    }

    private void locked(Runnable action) {
        writer.lock();
        try {
            action.run();
        } finally {
            writer.unlock();
        }
    }
}
