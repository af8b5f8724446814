package dunlin.bench.engine;

import dunlin.diskann.Bytes;
import dunlin.diskann.IndexKind;
import dunlin.diskann.Metric;
import dunlin.diskann.SearchOptions;
import dunlin.diskann.Vector;
import dunlin.diskann.kernel.Kernels;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import org.openjdk.jmh.annotations.Mode;

/** One of Dunlin's kinds of index, in this process. An effort of 0 is its default. */
final class DunlinEngine implements Engine {
    private final List<float[]> base;
    private final List<float[]> queries;
    private final LocalSet set;

    private final IndexKind kind;

    DunlinEngine(IndexKind kind, Metric metric, List<float[]> base, List<float[]> queries, Path folder) {
        this.kind = kind;
        this.base = base;
        this.queries = queries;
        set = new LocalSet(kind, metric, folder);
    }

    @Override
    public double build() {
        return build(BUILD_THREADS);
    }

    /** With this many threads that link. */
    public double build(int threads) {
        return set.build(base, _ -> Bytes.EMPTY, null, threads);
    }

    @Override
    public List<Mode> modes() {
        return List.of(
                new Mode("Dunlin " + (kind == IndexKind.GRAPH ? Kernels.BEST.description() : name()), this::search));
    }

    String name() {
        return kind.name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    /** The RAM of the index that was built last, on and off the heap. It must be built again afterwards. */
    long freeAndCountBytes() {
        return set.freeAndCountBytes();
    }

    @Override
    public void close() {
        set.close();
    }

    private Answers search(int effort) throws IOException {
        SearchOptions options = SearchOptions.top(COUNT).withEffort(effort);
        return Timing.of(
                queries.size(),
                query -> set.read(snapshot -> snapshot.search(Vector.of(queries.get(query)), options)),
                hits -> hits.stream()
                        .mapToInt(hit -> Integer.parseInt(hit.element().name().toString()))
                        .toArray());
    }
}
