package dunlin.bench.engine;

import dunlin.diskann.Bytes;
import dunlin.diskann.SearchOptions;
import dunlin.diskann.Vector;
import dunlin.diskann.kernel.Kernels;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.openjdk.jmh.annotations.Mode;

/** Dunlin's graph, in this process. */
final class DunlinEngine implements Engine {
    private final List<float[]> base;
    private final List<float[]> queries;
    private final LocalSet set;

    DunlinEngine(List<float[]> base, List<float[]> queries, Path folder) {
        this.base = base;
        this.queries = queries;
        set = new LocalSet(folder);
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
        return List.of(new Mode("Dunlin " + Kernels.BEST.description(), this::search));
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
