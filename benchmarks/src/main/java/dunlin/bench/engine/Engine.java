package dunlin.bench.engine;

import dunlin.bench.data.Truth;
import dunlin.bench.harness.Curve;
import java.io.Closeable;
import java.io.IOException;
import java.util.List;

/** An index over vectors of length 1, which it names by their rows. */
interface Engine extends Closeable {
    /** The neighbours that a search asks for. */
    int COUNT = Truth.COUNT;

    /** The threads that a build may use. */
    int BUILD_THREADS = 2;

    /** The rows that were found for each query, and the time for all. */
    record Answers(List<int[]> rows, double seconds) {}

    /** One way to search the index, with a label that gives its settings. */
    record Mode(String label, Search search) {
        /** The least time for one sample of a rate. The queries are repeated to fill it. */
        private static final double SAMPLE_SECONDS = 0.5;

        double rate(int effort) throws IOException {
            double seconds = 0;
            int answered = 0;
            while (seconds < SAMPLE_SECONDS) {
                Answers answers = search.run(effort);
                seconds += answers.seconds();
                answered += answers.rows().size();
            }
            return answered / seconds;
        }

        Curve.Contender against(Truth truth) {
            return new Curve.Contender(
                    label, effort -> truth.recall(search.run(effort).rows()), this::rate);
        }
    }

    /** Answers all the queries in turn, on the calling thread. */
    interface Search {
        Answers run(int effort) throws IOException;
    }

    /** Builds the index, in place of any earlier one, and gives the seconds that took. */
    double build() throws IOException;

    List<Mode> modes();
}
