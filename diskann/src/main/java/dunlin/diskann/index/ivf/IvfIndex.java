package dunlin.diskann.index.ivf;

import dunlin.diskann.Change;
import dunlin.diskann.IndexSettings;
import dunlin.diskann.SearchOptions;
import dunlin.diskann.element.ElementStore;
import dunlin.diskann.element.Elements;
import dunlin.diskann.element.Epochs;
import dunlin.diskann.index.Index;
import dunlin.diskann.index.NeighbourIndex;
import dunlin.diskann.index.StepLock;
import dunlin.diskann.memory.Growth;
import dunlin.diskann.memory.Namespace;
import dunlin.diskann.memory.NoRoomException;
import dunlin.diskann.memory.Storage;
import dunlin.diskann.search.Effort;
import dunlin.diskann.search.Query;
import dunlin.diskann.search.Ranker;
import dunlin.diskann.search.Searcher;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Deque;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.ConcurrentLinkedQueue;

/** Keeps inverted lists of product codes in step with the elements. Its background steps compute {@link Task}s. */
public final class IvfIndex implements NeighbourIndex {
    /** It shares the metadata with the elements, at offsets of its own. */
    public static final Index.Kind<NeighbourIndex> KIND =
            new Index.Kind<>(Set.of(Namespace.ADJACENCY, Namespace.CODES, Namespace.METADATA), IvfIndex::new);

    /** A sweep copies every list, so it waits for this share of the set to be dead. */
    private static final int SWEEP_SHARE = 16;

    private static final int LIST_TASKS_AT_ONCE = 2;
    private static final long NOT_DUE = -1;

    private static final ThreadLocal<Points> POINTS = ThreadLocal.withInitial(Points::new);
    private static final ThreadLocal<IvfSearcher> SEARCHERS = ThreadLocal.withInitial(IvfSearcher::new);

    private final IndexSettings settings;
    private final ElementStore store;
    private final Epochs epochs;
    private final StepLock steps;
    private final Codebooks codebooks;
    private final ListStore lists;
    private final Backlog backlog;
    private final Gardener gardener;

    /** Work on lists goes first: writers wait only for placements, so it could otherwise starve. */
    private final Deque<Task> unclaimed = new ConcurrentLinkedDeque<>();

    private final Queue<Task> computed = new ConcurrentLinkedQueue<>();

    /** Results that there was no room to apply. They are tried again after each write. */
    private final Queue<Task> stalled = new ArrayDeque<>();

    private int listTasks;
    private boolean sweeping;

    /** The stamp that the next sweep waits for readers to pass. */
    private long sweepDue = NOT_DUE;

    /** The ordinals that the last reservation has made room for. */
    private int promised;

    private volatile Directory directory;
    private volatile int pending;
    private volatile boolean settled;

    private IvfIndex(IndexSettings settings, Storage storage, ElementStore store, Epochs epochs, StepLock steps) {
        this.settings = settings;
        this.store = store;
        this.epochs = epochs;
        this.steps = steps;
        Shape shape = Shape.of(settings);
        codebooks = new Codebooks(shape, storage.region(Namespace.METADATA));
        lists = new ListStore(shape, storage, epochs, codebooks::get);
        backlog = new Backlog(unclaimed::addLast);
        gardener = new Gardener(lists, codebooks, backlog);
        Elements elements = store.view();
        if (isTrained()) {
            BitSet unplaced = BitSet.valueOf(elements.live());
            lists.all().forEach(list -> Arrays.stream(lists.ordinals(list)).forEach(unplaced::clear));
            backlog.add(unplaced.stream().toArray());
        }
        gardener.noteChanges(isTrained() ? backlog.size() : elements.size(), elements.size());
        directory = lists.directory(backlog.ordinals(), store.vectors());
        pending = backlog.size();
    }

    @Override
    public void find(Query query, Ranker ranker) {
        IvfSearcher searcher = SEARCHERS.get();
        if (query.effort().width() > Searcher.MOST_KEPT_WIDTH) {
            SEARCHERS.remove();
        }
        searcher.find(directory, query, ranker);
    }

    /** A product code costs about an eighth of the codes that it is counted in. */
    @Override
    public long searchCost(SearchOptions options, int size) {
        return Math.min(
                size,
                IvfSearcher.leastScan(lists.shape, Effort.of(settings, options, size), size) / 8
                        + directory.lists.size()
                        + pending);
    }

    @Override
    public void reserve(List<Change> changes, int ordinals, Growth growth) {
        if (ordinals > Searcher.SMALL_SET && changes.stream().anyMatch(Change.Put.class::isInstance)) {
            // With room to copy a list, so that a set at the limit of its memory can still be swept.
            lists.ensure(ordinals + 2L * lists.shape.usualSize(ordinals), 1, growth);
        }
        promised = ordinals;
    }

    @Override
    public void moved() {
        publish();
    }

    @Override
    public void remove(int ordinal, Elements elements) {
        gardener.noteChanges(1, elements.size());
    }

    @Override
    public void changed(int[] added, Elements elements) {
        settled = false;
        codebooks.trainingDue -= added.length;
        gardener.noteChanges(added.length, elements.size());
        if (isTrained()) {
            backlog.add(added);
            directory = directory.withWaiting(backlog.ordinals());
            pending = backlog.size();
        }
    }

    @Override
    public void tidy() {
        Elements elements = store.view();
        boolean changed = false;
        List<Task> results = new ArrayList<>(stalled);
        stalled.clear();
        for (Task task = computed.poll(); task != null; task = computed.poll()) {
            results.add(task);
        }
        for (Task task : results) {
            if (task instanceof Placement || makeRoomFor(task)) {
                gardener.apply(task, elements);
                listTasks -= task instanceof Placement ? 0 : 1;
                changed = true;
            } else {
                stalled.add(task);
            }
        }
        if (changed) {
            publish();
        }
        changed |= sweep(elements);
        while (listTasks < LIST_TASKS_AT_ONCE
                && gardener.plan(elements, directory.lists)
                        .map(unclaimed::offerFirst)
                        .isPresent()) {
            listTasks++;
        }
        settled = listTasks == stalled.size() && backlog.size() == 0 && sweepDue == NOT_DUE && !sweeping;
        if (changed) {
            epochs.publish(elements);
        }
    }

    @Override
    public void save() {
        codebooks.save();
    }

    @Override
    public void releaseSoon() {
        sweepDue = store.view().stamp();
        settled = false;
    }

    @Override
    public void shrink(Growth growth) {
        promised = store.view().ordinals();
        lists.shrink(promised + 2L * lists.shape.usualSize(promised), growth);
    }

    @Override
    public boolean hasSteps() {
        return !unclaimed.isEmpty();
    }

    @Override
    public boolean step() {
        Task task = unclaimed.poll();
        if (task == null) {
            return false;
        }
        task.compute(new Workbench(steps, () -> directory, POINTS.get()));
        return computed.add(task);
    }

    @Override
    public int pending() {
        return pending;
    }

    @Override
    public boolean isSettled() {
        return settled;
    }

    private boolean isTrained() {
        return codebooks.generation() > 0;
    }

    private void publish() {
        directory = lists.directory(backlog.ordinals(), store.vectors());
        pending = backlog.size();
    }

    /** A list is copied before its old blocks are free, and none of the room that placements were promised may go to that. */
    private boolean makeRoomFor(Task task) {
        long entries = Math.max(promised, store.view().ordinals());
        try (StepLock.Pause pause = steps.pause(this::publish)) {
            Growth growth = new Growth(pause::begin, epochs::retire);
            switch (task) {
                case Recentring done ->
                    lists.ensure(entries + lists.listOf(done.cell).size(), done.successors.size() + 1, growth);
                case Task.Purge(Cell cell) ->
                    lists.ensure(entries + lists.listOf(cell).size(), 1, growth);
                case Training _, Placement _ -> lists.ensure(entries, 1, growth);
            }
            return true;
        } catch (NoRoomException _) {
            return false;
        }
    }

    /** Starts and ends sweeps, and tells whether one has ended. */
    private boolean sweep(Elements elements) {
        if (!sweeping && sweepDue == NOT_DUE && store.deadCount() > elements.size() / SWEEP_SHARE) {
            sweepDue = elements.stamp();
        }
        if (!sweeping && sweepDue != NOT_DUE && epochs.oldestStamp() >= sweepDue) {
            backlog.doom(store.takeDead(sweepDue));
            lists.all().forEach(list -> list.cell().unswept = true);
            sweepDue = NOT_DUE;
            sweeping = true;
        }
        if (!sweeping || backlog.mayHoldDoomed() || lists.all().stream().anyMatch(list -> list.cell().unswept)) {
            return false;
        }
        BitSet swept = BitSet.valueOf(backlog.pardon());
        epochs.retire(() -> swept.stream().forEach(store::release));
        sweeping = false;
        // More may have died meanwhile.
        var _ = sweep(elements);
        return true;
    }
}
