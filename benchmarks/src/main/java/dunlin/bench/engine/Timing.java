package dunlin.bench.engine;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/** Times an engine that runs in this process. */
final class Timing {
    interface Query<R> {
        R answer(int index) throws IOException;
    }

    private Timing() {}

    /** Results become rows only after the clock has stopped. */
    static <R> Engine.Answers of(int queries, Query<R> query, Function<R, int[]> rows) throws IOException {
        List<R> results = new ArrayList<>(queries);
        long start = System.nanoTime();
        for (int i = 0; i < queries; i++) {
            results.add(query.answer(i));
        }
        double seconds = secondsSince(start);
        return new Engine.Answers(results.stream().map(rows).toList(), seconds);
    }

    static double secondsSince(long startNanos) {
        return (System.nanoTime() - startNanos) / 1e9;
    }
}
