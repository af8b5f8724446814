package dunlin.bench.engine;

import io.github.jbellis.jvector.graph.GraphIndexBuilder;
import io.github.jbellis.jvector.graph.GraphSearcher;
import io.github.jbellis.jvector.graph.ImmutableGraphIndex;
import io.github.jbellis.jvector.graph.ListRandomAccessVectorValues;
import io.github.jbellis.jvector.graph.RandomAccessVectorValues;
import io.github.jbellis.jvector.graph.SearchResult;
import io.github.jbellis.jvector.graph.similarity.BuildScoreProvider;
import io.github.jbellis.jvector.graph.similarity.DefaultSearchScoreProvider;
import io.github.jbellis.jvector.graph.similarity.SearchScoreProvider;
import io.github.jbellis.jvector.quantization.PQVectors;
import io.github.jbellis.jvector.quantization.ProductQuantization;
import io.github.jbellis.jvector.util.Bits;
import io.github.jbellis.jvector.vector.VectorSimilarityFunction;
import io.github.jbellis.jvector.vector.VectorizationProvider;
import io.github.jbellis.jvector.vector.types.VectorFloat;
import io.github.jbellis.jvector.vector.types.VectorTypeSupport;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.ForkJoinPool;
import java.util.function.Function;
import org.openjdk.jmh.annotations.Mode;

/** JVector's graph in memory, built on full vectors. It is walked on them, or on product codes and then reranked. */
final class JvectorEngine implements Engine {
    private static final VectorSimilarityFunction SIMILARITY = VectorSimilarityFunction.DOT_PRODUCT;
    private static final int DEGREE = 32;
    private static final int BUILD_EFFORT = 100;
    private static final float OVERFLOW = 1.2f;
    private static final float ALPHA = 1.2f;
    private static final int CENTROIDS = 256;
    private static final List<Integer> DIMENSIONS_PER_BYTE = List.of(4, 8);

    private final RandomAccessVectorValues base;
    private final List<VectorFloat<?>> queries;
    private final ForkJoinPool pool = new ForkJoinPool(BUILD_THREADS);
    private final List<Mode> modes = new ArrayList<>();

    JvectorEngine(List<float[]> base, List<float[]> queries) {
        this.base = new ListRandomAccessVectorValues(convert(base), base.getFirst().length);
        this.queries = convert(queries);
    }

    /** The time is that of the graph alone, without the training of the codes. */
    @Override
    public double build() throws IOException {
        long start = System.nanoTime();
        var scores = BuildScoreProvider.randomAccessScoreProvider(base, SIMILARITY);
        ImmutableGraphIndex graph;
        try (var builder = GraphIndexBuilder.builder(scores, base.dimension(), DEGREE)
                .withBeamWidth(BUILD_EFFORT)
                .withNeighborOverflow(OVERFLOW)
                .withAlpha(ALPHA)
                .withSimdExecutor(pool)
                .withParallelExecutor(pool)
                .build()) {
            graph = builder.build(base);
        }
        double seconds = Timing.secondsSince(start);
        modes.clear();
        addMode("JVector float32", graph, query -> DefaultSearchScoreProvider.exact(query, SIMILARITY, base));
        for (int dimensionsPerByte : DIMENSIONS_PER_BYTE) {
            int bytes = Math.ceilDiv(base.dimension(), dimensionsPerByte);
            PQVectors codes = ProductQuantization.compute(
                            base, bytes, Math.min(CENTROIDS, base.size()), false, -1, pool, pool)
                    .encodeAll(base, pool);
            addMode(
                    "JVector PQ " + bytes + " bytes",
                    graph,
                    query -> new DefaultSearchScoreProvider(
                            codes.precomputedScoreFunctionFor(query, SIMILARITY), base.rerankerFor(query, SIMILARITY)));
        }
        return seconds;
    }

    @Override
    public List<Mode> modes() {
        return List.copyOf(modes);
    }

    @Override
    public void close() {
        pool.close();
    }

    private void addMode(
            String label, ImmutableGraphIndex graph, Function<VectorFloat<?>, SearchScoreProvider> scores) {
        modes.add(new Mode(label, effort -> {
            try (var searcher = new GraphSearcher(graph)) {
                return Timing.of(
                        queries.size(),
                        query -> searcher.search(scores.apply(queries.get(query)), COUNT, effort, 0, 0, Bits.ALL),
                        JvectorEngine::rows);
            }
        }));
    }

    private static int[] rows(SearchResult result) {
        return Arrays.stream(result.getNodes()).mapToInt(node -> node.node).toArray();
    }

    private static List<VectorFloat<?>> convert(List<float[]> rows) {
        VectorTypeSupport types = VectorizationProvider.getInstance().getVectorTypeSupport();
        return rows.stream().<VectorFloat<?>>map(types::createFloatVector).toList();
    }
}
