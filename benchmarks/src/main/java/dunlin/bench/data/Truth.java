package dunlin.bench.data;

import dunlin.bench.measure.BenchFailure;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** The exact nearest neighbours of some queries, found by one pass over the vectors. */
public final class Truth {
    /** The neighbours that every search asks for. */
    public static final int COUNT = 10;

    /** Rows that stay in the processor's cache while every query passes over them. */
    private static final int BLOCK = 128;

    /** Rounding alone can part two cosines by this much. */
    private static final float TIE = 1e-6f;

    private final Vectors stored;
    private final Vectors queries;

    /** For each query its best cosines, the lowest first. */
    private final float[][] best;

    public Truth(Vectors stored, Vectors queries) {
        if (stored.size() < COUNT) {
            throw new BenchFailure("a set needs at least " + COUNT + " vectors, not " + stored.size());
        }
        this.stored = stored;
        this.queries = queries;
        best = IntStream.range(0, Math.ceilDiv(stored.size(), BLOCK))
                .parallel()
                .collect(this::empty, this::scan, Truth::merge);
    }

    public Vectors queries() {
        return queries;
    }

    /** The share of a query's nearest that an answer holds. A row that ties with the last of them counts. */
    public double recall(int query, int[] answer) {
        long right = Arrays.stream(answer)
                .limit(COUNT)
                .distinct()
                .filter(row -> row >= 0 && row < stored.size())
                .filter(row -> Geometry.dot(queries.row(query), stored.row(row)) >= best[query][0] - TIE)
                .count();
        return (double) right / COUNT;
    }

    /** The mean recall of an answer to each query. */
    public double recall(List<int[]> answers) {
        return IntStream.range(0, queries.size())
                .mapToDouble(query -> recall(query, answers.get(query)))
                .average()
                .orElseThrow();
    }

    /** The mean cosine from a query to its neighbour of this rank, where 1 is the nearest. */
    public double meanCosine(int rank) {
        return Arrays.stream(best)
                .mapToDouble(top -> top[COUNT - rank])
                .average()
                .orElseThrow();
    }

    private float[][] empty() {
        float[][] tops = new float[queries.size()][COUNT];
        for (float[] top : tops) {
            Arrays.fill(top, Float.NEGATIVE_INFINITY);
        }
        return tops;
    }

    private void scan(float[][] tops, int block) {
        float[][] rows = IntStream.range(block * BLOCK, Math.min(stored.size(), (block + 1) * BLOCK))
                .mapToObj(stored::row)
                .toArray(float[][]::new);
        for (int query = 0; query < tops.length; query++) {
            float[] vector = queries.row(query);
            for (float[] row : rows) {
                offer(tops[query], Geometry.dot(vector, row));
            }
        }
    }

    private static void merge(float[][] into, float[][] from) {
        for (int query = 0; query < into.length; query++) {
            for (float cosine : from[query]) {
                offer(into[query], cosine);
            }
        }
    }

    private static void offer(float[] top, float cosine) {
        if (cosine > top[0]) {
            top[0] = cosine;
            Arrays.sort(top);
        }
    }
}
