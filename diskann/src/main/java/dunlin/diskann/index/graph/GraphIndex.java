package dunlin.diskann.index.graph;

import dunlin.diskann.Change;
import dunlin.diskann.IndexKind;
import dunlin.diskann.IndexSettings;
import dunlin.diskann.SearchOptions;
import dunlin.diskann.code.Centre;
import dunlin.diskann.code.Codes;
import dunlin.diskann.code.Probe;
import dunlin.diskann.element.ElementStore;
import dunlin.diskann.element.Elements;
import dunlin.diskann.element.Epochs;
import dunlin.diskann.element.Sampler;
import dunlin.diskann.index.NeighbourIndex;
import dunlin.diskann.index.StepLock;
import dunlin.diskann.memory.Bits;
import dunlin.diskann.memory.Growth;
import dunlin.diskann.memory.Namespace;
import dunlin.diskann.memory.NoRoomException;
import dunlin.diskann.memory.OrdinalList;
import dunlin.diskann.memory.Region;
import dunlin.diskann.memory.Storage;
import dunlin.diskann.search.Effort;
import dunlin.diskann.search.Query;
import dunlin.diskann.search.Ranker;
import dunlin.diskann.search.Searcher;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.ObjLongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a graph and its codes in step with the elements, in the adjacency and codes namespaces. Its background steps link,
 * sweep and repair.
 */
public final class GraphIndex implements NeighbourIndex {
    /** It shares the metadata with the elements, at offsets of its own. */
    public static final Kind<NeighbourIndex> KIND =
            new Kind<>(Set.of(Namespace.ADJACENCY, Namespace.CODES, Namespace.METADATA), GraphIndex::new);

    /** The same with HNSW's upper layers. */
    public static final Kind<NeighbourIndex> LAYERED = new Kind<>(
            Set.of(Namespace.ADJACENCY, Namespace.LAYERS, Namespace.CODES, Namespace.METADATA), GraphIndex::new);

    /** A sweep reads every row, so it waits for this share of the set to be dead. */
    private static final int SWEEP_SHARE = 16;

    private static final int SWEEP_STEP = 128;
    private static final long NOT_DUE = -1;
    private static final ThreadLocal<Linker> LINKERS = ThreadLocal.withInitial(Linker::new);
    private static final ThreadLocal<Probe> PROBES = ThreadLocal.withInitial(Probe::new);
    private static final ThreadLocal<GraphSearcher> SEARCHERS = ThreadLocal.withInitial(GraphSearcher::new);

    private final Backlog backlog = new Backlog();
    private final Repair repair;
    private final StepLock steps;
    private final Epochs epochs;
    private final IndexSettings settings;
    private final ElementStore store;
    private final GraphMetadata metadata;
    private final Region rowRegion;
    private final @Nullable Region layerRegion;
    private final Region codeRegion;
    private final AtomicInteger linkedSinceLandmarks = new AtomicInteger();
    private volatile Graph graph;
    private volatile Elements latest;
    private volatile @Nullable SweepRun sweep;

    /** The stamp that the next sweep waits for readers and linkers to pass. */
    private volatile long sweepDue = NOT_DUE;

    private record SweepRun(BitSet doomed, int ordinals, AtomicInteger claimed, AtomicInteger repaired) {}

    private GraphIndex(IndexSettings settings, Storage storage, ElementStore store, Epochs epochs, StepLock steps) {
        this.settings = settings;
        this.store = store;
        this.epochs = epochs;
        this.steps = steps;
        metadata = new GraphMetadata(settings.dimensions(), storage.region(Namespace.METADATA));
        rowRegion = storage.region(Namespace.ADJACENCY);
        layerRegion = settings.kind() == IndexKind.HNSW ? storage.region(Namespace.LAYERS) : null;
        codeRegion = storage.region(Namespace.CODES);
        latest = store.view();
        if (codeRegion.length() > 0 && metadata.savedOlderCodes()) {
            codeRegion
                    .replace(Math.max(codeRegion.length(), codes().bytesFor(latest.ordinals())))
                    .run();
            encodeAll();
        }
        repair = new Repair(metadata.savedUnrepaired(latest.ordinals()));
        graph = new Graph(rows(), codes(), store.vectors()).withLandmarks(latest);
        OrdinalList unlinked = new OrdinalList();
        for (int ordinal = Bits.next(latest.live(), 0); ordinal >= 0; ordinal = Bits.next(latest.live(), ordinal + 1)) {
            if (!graph.rows().isLinked(ordinal)) {
                unlinked.add(ordinal);
            }
        }
        backlog.add(unlinked.toArray(), latest.stamp());
        // Half-swept nodes may be off the chain, so nothing may be linked to them.
        if (metadata.savedDuringSweep()) {
            startSweep(latest.stamp());
        }
    }

    /** For any thread that holds an epoch. */
    public Graph graph() {
        return graph;
    }

    @Override
    public void find(Query query, Ranker ranker) {
        GraphSearcher searcher = SEARCHERS.get();
        searcher.unlinked.clear();
        // In this order, since an ordinal that has left the backlog is in any graph that is read afterwards.
        backlog.collect(query.matches().bits(), searcher.unlinked);
        if (query.effort().width() > Searcher.MOST_KEPT_WIDTH) {
            SEARCHERS.remove();
        }
        searcher.find(graph, query, ranker);
    }

    @Override
    public long searchCost(SearchOptions options, int size) {
        return Math.min(size, (long) Effort.of(settings, options, size).width() * settings.m() + pending());
    }

    @Override
    public List<OrdinalList> neighbours(int ordinal) {
        List<OrdinalList> layers = new ArrayList<>();
        for (Rows rows = graph.rows; rows != null && rows.isNode(ordinal); rows = rows.above) {
            layers.add(new OrdinalList());
            rows.neighbours(ordinal, layers.getLast());
        }
        return layers;
    }

    @Override
    public int topLayer() {
        int top = 0;
        for (Rows rows = graph.rows.occupiedAbove(); rows != null; rows = rows.occupiedAbove()) {
            top++;
        }
        return top;
    }

    @Override
    public int pending() {
        return backlog.size();
    }

    @Override
    public int unrepaired() {
        return repair.left();
    }

    @Override
    public void reserve(List<Change> changes, int ordinals, Growth growth) {
        List<float[]> vectors = vectorsOf(changes);
        if (vectors.isEmpty()) {
            return;
        }
        resize(ordinals, growth::ensure);
        metadata.calibrationDue -= vectors.size();
        if (metadata.calibrationDue <= 0) {
            long size = (long) latest.size() + vectors.size();
            metadata.calibrationDue = Math.max(size / 4, Math.min(size, Centre.SAMPLE));
            Centre.improve(metadata.centre, sample(vectors), settings.metric().isCosine())
                    .ifPresent(centre -> recode(centre, growth));
        }
    }

    @Override
    public void shrink(Growth growth) {
        latest = store.view();
        resize(latest.ordinals(), growth::shrink);
    }

    /** The sweep starts in a later {@link #tidy}. */
    @Override
    public void releaseSoon() {
        sweepDue = latest.stamp();
    }

    @Override
    public void moved() {
        graph = graph.movedTo(rows(), codes(), store.vectors());
    }

    @Override
    public void add(int ordinal, Change.Put put) {
        encode(graph.codes(), ordinal, put.vector().array());
    }

    @Override
    public void changed(int[] added, Elements elements) {
        latest = elements;
        backlog.add(added, elements.stamp());
    }

    @Override
    public void save() {
        metadata.save(sweep != null, repair.left(), store.view().ordinals());
    }

    @Override
    public boolean hasSteps() {
        SweepRun run = sweep;
        return backlog.hasUnclaimed() || repair.hasUnclaimed() || (run != null && run.claimed.get() < run.ordinals);
    }

    /** Sweeping goes first: writers wait only for linking, so it could otherwise starve. Repair goes last. */
    @Override
    public boolean step() {
        SweepRun run = sweep;
        int from = run == null ? 0 : run.claimed.getAndUpdate(next -> Math.min(run.ordinals, next + SWEEP_STEP));
        if (run != null && from < run.ordinals) {
            int to = Math.min(run.ordinals, from + SWEEP_STEP);
            return steps.shared(() -> sweep(from, to)) && run.repaired.addAndGet(to - from) == run.ordinals;
        }
        Backlog.Chunk chunk = backlog.claim();
        if (chunk == null) {
            repair.step(ordinal ->
                    steps.shared(() -> LINKERS.get().repair(graph, ordinal, settings.buildEffort(), latest.live())));
            return false;
        }
        for (int ordinal : chunk.ordinals()) {
            if (!steps.shared(() -> LINKERS.get().link(graph, ordinal, settings.buildEffort(), latest.live()))) {
                return false;
            }
        }
        backlog.finish(chunk);
        linkedSinceLandmarks.addAndGet(chunk.ordinals().length);
        return needsLandmarks() || (sweepDue != NOT_DUE && backlog.linkedBefore() > sweepDue);
    }

    /** Ends and starts sweeps, and renews the landmarks. */
    @Override
    public void tidy() {
        SweepRun run = sweep;
        if (run != null && run.repaired.get() == run.ordinals) {
            steps.exclusive(() -> graph = graph.withDoomed(new long[0]));
            sweep = null;
            epochs.retire(() -> release(run.doomed));
            epochs.publish(store.view());
        }
        if (sweep == null && sweepDue == NOT_DUE && store.deadCount() > latest.size() / SWEEP_SHARE) {
            sweepDue = latest.stamp();
        }
        if (sweepDue != NOT_DUE && epochs.oldestStamp() >= sweepDue && backlog.linkedBefore() > sweepDue) {
            startSweep(sweepDue);
            sweepDue = NOT_DUE;
        }
        if (needsLandmarks()) {
            linkedSinceLandmarks.set(0);
            graph = graph.withLandmarks(latest);
        }
    }

    @Override
    public boolean isSettled() {
        return backlog.size() == 0 && sweepDue == NOT_DUE && sweep == null && repair.left() == 0;
    }

    private void resize(int ordinals, ObjLongConsumer<Region> action) {
        long stride = graph.rows().stride();
        action.accept(rowRegion, ordinals * stride);
        if (layerRegion != null) {
            action.accept(layerRegion, Layers.of(settings.m()).rowsBelow(ordinals) * stride);
        }
        action.accept(codeRegion, graph.codes().bytesFor(ordinals));
    }

    private boolean needsLandmarks() {
        return linkedSinceLandmarks.get() > Math.max(64, latest.size() / 8);
    }

    private void startSweep(long deadSince) {
        long[] doomed = store.takeDead(deadSince);
        steps.exclusive(() -> {
            Graph doomedGraph = graph.withDoomed(doomed);
            for (Graph layer = doomedGraph; layer != null; layer = layer.above) {
                Sweep.promoteTwins(layer);
            }
            graph = doomedGraph.withLandmarks(store.view());
        });
        sweep = new SweepRun(BitSet.valueOf(doomed), latest.ordinals(), new AtomicInteger(), new AtomicInteger());
    }

    private void sweep(int from, int to) {
        for (Graph layer = graph; layer != null; layer = layer.above) {
            Sweep pass = new Sweep(layer, LINKERS.get(), settings.buildEffort());
            for (int ordinal = from; ordinal < to; ordinal++) {
                pass.repair(ordinal);
            }
        }
    }

    private void release(BitSet ordinals) {
        Rows rows = rows();
        for (int ordinal = ordinals.nextSetBit(0); ordinal >= 0; ordinal = ordinals.nextSetBit(ordinal + 1)) {
            rows.clear(ordinal);
            store.release(ordinal);
        }
    }

    private static List<float[]> vectorsOf(List<Change> changes) {
        List<float[]> vectors = new ArrayList<>();
        for (Change change : changes) {
            if (change instanceof Change.Put put) {
                vectors.add(put.vector().array());
            }
        }
        return vectors;
    }

    /** Draws evenly from the stored vectors and the new ones. */
    private List<float[]> sample(List<float[]> incoming) {
        Random random = new Random(latest.stamp());
        long total = (long) latest.size() + incoming.size();
        int fromIncoming = (int) Math.min(incoming.size(), (long) Centre.SAMPLE * incoming.size() / total);
        List<float[]> sample = new ArrayList<>(incoming);
        Collections.shuffle(sample, random);
        sample.subList(fromIncoming, sample.size()).clear();
        for (int ordinal : new Sampler(latest.live()).draw(Centre.SAMPLE - fromIncoming, false, random)) {
            sample.add(store.vectors().get(ordinal));
        }
        return sample;
    }

    private void recode(double[] centre, Growth growth) {
        try {
            growth.replace(codeRegion, codeRegion.length());
        } catch (NoRoomException e) {
            // The old codes are only less precise, which is no reason to refuse a write.
            return;
        }
        metadata.centre = centre;
        encodeAll();
    }

    private void encodeAll() {
        Codes codes = codes();
        for (int ordinal = 1; ordinal < latest.ordinals(); ordinal++) {
            if (!store.isFree(ordinal)) {
                encode(codes, ordinal, store.vectors().get(ordinal));
            }
        }
    }

    private void encode(Codes codes, int ordinal, float[] vector) {
        codes.encode(codeRegion, ordinal, vector, PROBES.get());
    }

    private Rows rows() {
        return new Rows(rowRegion, layerRegion, settings.m());
    }

    private Codes codes() {
        return new Codes(settings, metadata.centre, codeRegion.address());
    }
}
