package dunlin.diskann;

import static org.assertj.core.api.Assertions.assertThat;

import dunlin.diskann.filter.Filter;
import java.util.ArrayDeque;
import java.util.HashSet;
import java.util.List;
import java.util.Queue;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Random changes to a set that is too large to be scanned, beside a plain map. Its background steps run only when the test says. */
class IndexModelTest {
    private static final int DIMENSIONS = 8;
    private static final int NAMES = 7000;
    private static final Filter EVEN = Filter.parse(Bytes.utf8(".even"), 100, 10);

    private final Embeddings data = new Embeddings(DIMENSIONS, 7);
    private final Random random = data.random;
    private final Queue<Runnable> steps = new ArrayDeque<>();
    private final Workers byHand = new Workers(steps::add, 2);
    private final Set<String> even = new HashSet<>();

    /** A checkpoint may fall between any two steps of linking, training, splitting, sweeping or compacting. */
    @ParameterizedTest
    @CsvSource({"GRAPH, L2", "HNSW, COSINE", "HNSW, IP", "IVF_PQ, L2", "SCANN, COSINE", "SCANN, IP", "FLAT, L2"})
    void answersAgreeWithTheModelAcrossRestartsAtAnyStep(IndexKind kind, Metric metric) {
        TestIndex set = new TestIndex(new IndexSettings(DIMENSIONS, metric, Quantization.Q8, kind, 8, 30), byHand);
        double recalls = 0;
        for (int round = 0; round < 80; round++) {
            change(set, round / 20 == 2);
            int goal = set.index.pending() / 2;
            CompletableFuture<Void> halved = set.index.whenPendingAtMost(goal);
            for (int left = random.nextInt(80); left > 0 && !steps.isEmpty(); left--) {
                steps.remove().run();
                assertThat(halved.isDone() || set.index.pending() > goal)
                        .as("a writer goes on as soon as it may")
                        .isTrue();
            }
            if (round % 3 == 0) {
                set.reopen(byHand, _ -> {});
            }
            // A third of the set is the most that an index is still asked for.
            SearchOptions many =
                    SearchOptions.top(set.oracle.vectors.size() / 3).withEffort(10_000);
            assertThat(set.recall(List.of(data.gaussian(DIMENSIONS)), many, _ -> true))
                    .as("round %d", round)
                    .isGreaterThan(0.99);
            recalls += set.recall(
                    List.of(data.gaussian(DIMENSIONS)), SearchOptions.top(10).withFilter(EVEN, 0), even::contains);
            recalls += set.recall(
                    List.of(data.gaussian(DIMENSIONS)), SearchOptions.top(10).withEffort(30), _ -> true);
        }
        assertThat(recalls / 160).isGreaterThan(0.95);
        set.reopen();
        set.settle();
    }

    private void change(TestIndex set, boolean shrinking) {
        for (int i = 0; i < (shrinking ? 600 : 200); i++) {
            String name = "e" + random.nextInt(NAMES);
            boolean exists = set.oracle.vectors.containsKey(name);
            int roll = random.nextInt(20);
            boolean marks = random.nextBoolean();
            if (shrinking || roll == 0) {
                if (exists) {
                    set.remove(name);
                }
            } else if (exists && roll < 4) {
                set.add(new Change.Revise(Bytes.utf8(name), TestIndex.revision(mark(name, marks))));
            } else {
                set.put(name, mark(name, marks), data.gaussian(DIMENSIONS));
            }
        }
        set.write();
    }

    private String mark(String name, boolean isEven) {
        var _ = isEven ? even.add(name) : even.remove(name);
        return "{\"even\":" + isEven + "}";
    }
}
