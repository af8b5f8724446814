package dunlin.bench.engine;

import static java.util.Objects.requireNonNull;

import dunlin.diskann.Bytes;
import dunlin.diskann.Change;
import dunlin.diskann.Hit;
import dunlin.diskann.IndexKind;
import dunlin.diskann.IndexSettings;
import dunlin.diskann.Metric;
import dunlin.diskann.Quantization;
import dunlin.diskann.Revision;
import dunlin.diskann.Snapshot;
import dunlin.diskann.TextSettings;
import dunlin.diskann.Vector;
import dunlin.diskann.VectorIndex;
import dunlin.diskann.Workers;
import dunlin.persistence.context.Context;
import dunlin.persistence.context.DataFolder;
import dunlin.persistence.context.MemoryBudget;
import dunlin.persistence.context.Namespaces;
import dunlin.persistence.copy.Pace;
import java.lang.management.ManagementFactory;
import java.lang.management.MemoryType;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A set with default options, on the storage that a node gives it, but with no journal. Each build replaces the last. */
public final class LocalSet implements AutoCloseable {
    private final DataFolder folder;
    private final ExecutorService linkers = Executors.newFixedThreadPool(
            Engine.BUILD_THREADS, Thread.ofPlatform().daemon().factory());
    private @Nullable VectorIndex index;
    private @Nullable Namespaces storage;
    private long builds;

    private final IndexKind kind;
    private final Metric metric;

    public LocalSet(IndexKind kind, Metric metric, Path folder) {
        this.kind = kind;
        this.metric = metric;
        this.folder = DataFolder.open(folder);
    }

    /** The caller stores the vectors, beside this many threads that link them. Gives the seconds until all are linked. */
    public double build(List<float[]> rows, IntFunction<Bytes> attributes, @Nullable TextSettings text, int threads) {
        free();
        long start = System.nanoTime();
        storage = new Namespaces(new Context(Context.NAMESPACES * ++builds), folder, new MemoryBudget(Long.MAX_VALUE));
        storage.loaded();
        var settings = new IndexSettings(
                rows.getFirst().length,
                metric,
                Quantization.Q8,
                kind,
                IndexSettings.DEFAULT_M,
                IndexSettings.DEFAULT_BUILD_EFFORT,
                text);
        var built = new VectorIndex(settings, storage, new Workers(linkers, threads));
        index = built;
        for (int from = 0; from < rows.size(); from += Pace.FULL) {
            List<Change> batch = IntStream.range(from, Math.min(rows.size(), from + Pace.FULL))
                    .<Change>mapToObj(row -> new Change.Put(
                            Bytes.utf8(Integer.toString(row)),
                            Vector.of(rows.get(row)),
                            new Revision(1, 0, 0, attributes.apply(row))))
                    .toList();
            built.whenPendingAtMost(Pace.FULL).join();
            built.reserve(batch);
            built.write(transaction -> transaction.apply(batch));
        }
        built.whenPendingAtMost(0).join();
        while (!built.isSettled()) {
            LockSupport.parkNanos(1_000_000);
        }
        return Timing.secondsSince(start);
    }

    /** An element's name is the number of its row. */
    public List<Hit> read(Function<Snapshot, List<Hit>> search) {
        try (Snapshot snapshot = requireNonNull(requireNonNull(index).snapshot())) {
            return search.apply(snapshot);
        }
    }

    /** What its namespaces hold in RAM, and what the live heap loses with it. */
    long freeAndCountBytes() {
        long bytes = requireNonNull(storage).memoryBytes() + liveHeap();
        free();
        return bytes - liveHeap();
    }

    @Override
    public void close() {
        free();
        linkers.close();
        folder.close();
    }

    private void free() {
        Namespaces old = storage;
        if (index != null && old != null) {
            index.close(() -> {
                old.free();
                old.deleteFiles();
            });
        }
        index = null;
        storage = null;
    }

    private static long liveHeap() {
        ManagementFactory.getMemoryMXBean().gc();
        return ManagementFactory.getMemoryPoolMXBeans().stream()
                .filter(pool -> pool.getType() == MemoryType.HEAP)
                .mapToLong(pool -> pool.getCollectionUsage().getUsed())
                .sum();
    }
}
