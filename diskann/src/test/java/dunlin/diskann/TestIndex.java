package dunlin.diskann;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.awaitility.Awaitility.await;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Executors;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.Supplier;

/** An index with its oracle. Every search through it is checked for exact scores, order and removed elements. */
final class TestIndex {
    static final Workers WORKERS = new Workers(
            Executors.newFixedThreadPool(2, Thread.ofPlatform().daemon().factory()), 2);

    final Oracle oracle;
    HeapStorage storage = new HeapStorage();
    VectorIndex index;
    private final List<Change> unwritten = new ArrayList<>();

    TestIndex(int dimensions, Metric metric, Quantization quantization) {
        this(graph(dimensions, metric, quantization), WORKERS);
    }

    TestIndex(IndexKind kind, int dimensions, Metric metric, Quantization quantization) {
        this(settings(kind, dimensions, metric, quantization), WORKERS);
    }

    TestIndex(IndexSettings settings, Workers workers) {
        oracle = new Oracle(settings.metric());
        index = new VectorIndex(settings, storage, workers);
    }

    static IndexSettings graph(int dimensions, Metric metric, Quantization quantization) {
        return settings(IndexKind.GRAPH, dimensions, metric, quantization);
    }

    static IndexSettings settings(IndexKind kind, int dimensions, Metric metric, Quantization quantization) {
        return new IndexSettings(
                dimensions, metric, quantization, kind, IndexSettings.DEFAULT_M, IndexSettings.DEFAULT_BUILD_EFFORT);
    }

    static Revision revision(String attributes) {
        return new Revision(1, 0, 0, Bytes.utf8(attributes));
    }

    static List<String> names(List<Hit> hits) {
        return hits.stream().map(hit -> hit.element().name().toString()).toList();
    }

    void put(String name, float... vector) {
        put(name, "", vector);
    }

    void put(String name, String attributes, float[] vector) {
        oracle.vectors.put(name, vector);
        add(new Change.Put(Bytes.utf8(name), Vector.of(vector), revision(attributes)));
    }

    void putAll(String prefix, int count, Supplier<float[]> vectors) {
        for (int i = 0; i < count; i++) {
            put(prefix + i, vectors.get());
        }
    }

    void remove(String name) {
        oracle.vectors.remove(name);
        add(new Change.Remove(Bytes.utf8(name)));
    }

    /** Removes them in one write. */
    void removeAll(Collection<String> names) {
        names.forEach(oracle.vectors::remove);
        names.forEach(name -> unwritten.add(new Change.Remove(Bytes.utf8(name))));
        write();
    }

    void add(Change change) {
        unwritten.add(change);
        if (unwritten.size() >= 200) {
            write();
        }
    }

    void write() {
        index.reserve(unwritten);
        index.write(transaction -> transaction.apply(unwritten));
        unwritten.clear();
    }

    /** Writes, waits for linking and sweeping, and checks the graph. */
    void settle() {
        write();
        await().pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(2))
                .atMost(Duration.ofMinutes(2))
                .until(index::isSettled);
        Invariants.check(index);
    }

    /** Goes on with a copy of the storage as it is right now, as after a crash. */
    void reopen() {
        reopen(WORKERS, _ -> {});
    }

    void reopen(Workers workers, Consumer<HeapStorage> meanwhile) {
        write();
        index.freeze(() -> storage = storage.copy());
        index.halt();
        meanwhile.accept(storage);
        index = new VectorIndex(index.settings(), storage, workers);
    }

    List<Hit> search(float[] query, SearchOptions options) {
        try (Snapshot snapshot = index.snapshot()) {
            List<Hit> hits = snapshot.search(Vector.of(query), options);
            assertThat(Set.copyOf(names(hits))).hasSize(hits.size());
            assertThat(hits)
                    .isSortedAccordingTo(Comparator.comparingDouble(Hit::score)
                            .reversed()
                            .thenComparing(hit -> hit.element().name()));
            for (Hit hit : hits) {
                float[] vector = oracle.vectors.get(hit.element().name().toString());
                assertThat(vector).as("%s exists", hit).isNotNull();
                double expected = oracle.score(query, vector);
                assertThat(hit.score()).isCloseTo(expected, within(1e-9 * Math.max(1, Math.abs(expected))));
            }
            return hits;
        }
    }

    double recall(List<float[]> queries) {
        return recall(queries, SearchOptions.top(10), _ -> true);
    }

    /** The share of results that score as well as the true ones. There must be as many as there can be. */
    double recall(List<float[]> queries, SearchOptions options, Predicate<String> passes) {
        double sum = 0;
        for (float[] query : queries) {
            List<String> truth = oracle.nearest(query, options.count(), passes);
            double last = oracle.score(query, oracle.vectors.get(truth.getLast()));
            List<Hit> hits = search(query, options);
            assertThat(names(hits)).hasSameSizeAs(truth).allMatch(passes);
            sum += (double) hits.stream()
                            .filter(hit -> hit.score() >= last - 1e-13 * Math.abs(last))
                            .count()
                    / truth.size();
        }
        return sum / queries.size();
    }
}
