package dunlin.bench.engine;

import static java.util.Objects.requireNonNull;

import dunlin.diskann.Bytes;
import dunlin.diskann.Change;
import dunlin.diskann.IndexKind;
import dunlin.diskann.IndexSettings;
import dunlin.diskann.Metric;
import dunlin.diskann.Quantization;
import dunlin.diskann.Revision;
import dunlin.diskann.SearchOptions;
import dunlin.diskann.Snapshot;
import dunlin.diskann.Vector;
import dunlin.diskann.VectorIndex;
import dunlin.diskann.Workers;
import dunlin.diskann.kernel.Kernels;
import dunlin.persistence.context.Context;
import dunlin.persistence.context.DataFolder;
import dunlin.persistence.context.MemoryBudget;
import dunlin.persistence.context.Namespaces;
import dunlin.persistence.copy.Pace;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Mode;

/** A set with default options, on the storage that a node gives it, but with no journal. */
final class DunlinEngine implements Engine {
    private final List<float[]> base;
    private final List<float[]> queries;
    private final DataFolder folder;
    private final ExecutorService linkers = Executors.newFixedThreadPool(
            BUILD_THREADS, Thread.ofPlatform().daemon().factory());
    private @Nullable VectorIndex index;
    private Runnable free = () -> {};
    private long builds;

    DunlinEngine(List<float[]> base, List<float[]> queries, Path folder) {
        this.base = base;
        this.queries = queries;
        this.folder = DataFolder.open(folder);
    }

    @Override
    public double build() {
        return build(BUILD_THREADS);
    }

    /** The caller stores and codes the vectors, beside this many threads that link them. */
    public double build(int threads) {
        free.run();
        long start = System.nanoTime();
        var context = new Context(Context.NAMESPACES * ++builds);
        var namespaces = new Namespaces(context, folder, new MemoryBudget(Long.MAX_VALUE));
        namespaces.loaded();
        var settings = new IndexSettings(
                base.getFirst().length,
                Metric.COSINE,
                Quantization.Q8,
                IndexKind.GRAPH,
                IndexSettings.DEFAULT_M,
                IndexSettings.DEFAULT_BUILD_EFFORT);
        var built = new VectorIndex(settings, namespaces, new Workers(linkers, threads));
        index = built;
        free = () -> built.close(() -> {
            namespaces.free();
            folder.delete(context);
        });
        for (int from = 0; from < base.size(); from += Pace.FULL) {
            List<Change> batch = IntStream.range(from, Math.min(base.size(), from + Pace.FULL))
                    .mapToObj(this::put)
                    .toList();
            built.whenPendingAtMost(Pace.FULL).join();
            built.reserve(batch);
            built.write(transaction -> transaction.apply(batch));
        }
        built.whenPendingAtMost(0).join();
        return Timing.secondsSince(start);
    }

    @Override
    public List<Mode> modes() {
        return List.of(new Mode("Dunlin " + Kernels.BEST.description(), this::search));
    }

    @Override
    public void close() {
        free.run();
        free = () -> {};
        linkers.close();
        folder.close();
    }

    private Change put(int row) {
        return new Change.Put(
                Bytes.utf8(Integer.toString(row)), Vector.of(base.get(row)), new Revision(1, 0, 0, Bytes.EMPTY));
    }

    private Answers search(int effort) throws IOException {
        VectorIndex built = requireNonNull(index);
        SearchOptions options = SearchOptions.top(COUNT).withEffort(effort);
        return Timing.of(
                queries.size(),
                query -> {
                    try (Snapshot snapshot = requireNonNull(built.snapshot())) {
                        return snapshot.search(Vector.of(queries.get(query)), options);
                    }
                },
                hits -> hits.stream()
                        .mapToInt(hit -> Integer.parseInt(hit.element().name().toString()))
                        .toArray());
    }
}
