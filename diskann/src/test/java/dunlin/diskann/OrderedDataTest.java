package dunlin.diskann;

import static org.assertj.core.api.Assertions.assertThat;

import dunlin.diskann.code.Probe;
import dunlin.diskann.element.Elements;
import dunlin.diskann.index.graph.Graph;
import dunlin.diskann.index.graph.GraphIndex;
import dunlin.diskann.index.graph.Walk;
import dunlin.diskann.memory.Bits;
import dunlin.diskann.memory.Memory;
import dunlin.diskann.memory.Namespace;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Queue;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Data that arrives cluster by cluster. The graph is judged by bare walks, since a search would make up for it. */
class OrderedDataTest {
    private static final int DIMENSIONS = 128;
    private static final int CHUNKS = 40;
    private static final int DOCUMENTS = 250;
    private static final int WIDTH = 48;

    private final Embeddings data = new Embeddings(DIMENSIONS, 5);
    private final List<float[]> queries = new ArrayList<>();

    @ParameterizedTest
    @CsvSource({"Q8, COSINE", "Q8, IP", "NOQUANT, L2", "BIN, COSINE"})
    void documentsAddedChunkByChunkAreFound(Quantization quantization, Metric metric) {
        TestIndex set = new TestIndex(DIMENSIONS, metric, quantization);
        addDocuments(set, _ -> CHUNKS);

        assertThat(recall(set)).isGreaterThan(0.985);
    }

    @Test
    void documentsOfUnevenLengthsAreFound() {
        TestIndex set = new TestIndex(DIMENSIONS, Metric.COSINE, Quantization.Q8);
        addDocuments(set, document -> document % 10 == 0 ? 300 : 10 + document % 7);

        assertThat(recall(set)).isGreaterThan(0.97);
    }

    @Test
    void framesThatDriftAndComeOneAtATimeAreFound() {
        Queue<Runnable> steps = new ArrayDeque<>();
        TestIndex set =
                new TestIndex(TestIndex.graph(DIMENSIONS, Metric.L2, Quantization.Q8), new Workers(steps::add, 1));
        for (int scene = 0; scene < 80; scene++) {
            float[] frame = data.gaussian(DIMENSIONS);
            for (int i = 0; i < 100; i++) {
                frame = data.near(frame, 0.05);
                set.put(scene + "/" + i, frame);
                set.write();
                runAll(steps);
                if (i % 40 == 10) {
                    queries.add(frame);
                }
            }
        }

        assertThat(reached(set)).isGreaterThan(0.99);
    }

    @Test
    void documentsThatAreReplacedAgainAndAgainAreFound() {
        TestIndex set = new TestIndex(DIMENSIONS, Metric.COSINE, Quantization.Q8);
        addDocuments(set, _ -> CHUNKS);
        for (int round = 0; round < 2 * DOCUMENTS; round++) {
            int document = data.random.nextInt(DOCUMENTS);
            set.removeAll(
                    IntStream.range(0, CHUNKS).mapToObj(i -> document + "/" + i).toList());
            queries.set(document, addDocument(set, document, CHUNKS));
            if (round % 10 == 0) {
                set.write();
                set.index.whenPendingAtMost(0).join();
            }
        }

        assertThat(recall(set)).isGreaterThan(0.985);
    }

    @Test
    void graphOfAnEarlierVersionIsRepairedAcrossRestarts() {
        TestIndex set = new TestIndex(DIMENSIONS, Metric.COSINE, Quantization.Q8);
        addDocuments(set, _ -> CHUNKS);
        set.settle();
        Queue<Runnable> steps = new ArrayDeque<>();
        Workers byHand = new Workers(steps::add, 1);
        set.reopen(byHand, _ -> {});
        assertThat(set.index.unrepaired()).isZero();

        set.reopen(byHand, OrderedDataTest::cutDocumentsApart);
        assertThat(set.index.pending()).isZero();
        assertThat(reached(set)).isLessThan(0.8);
        while (set.index.unrepaired() > DOCUMENTS * CHUNKS / 2) {
            steps.remove().run();
        }
        int left = set.index.unrepaired();
        set.reopen(byHand, _ -> {});
        assertThat(set.index.unrepaired()).isBetween(left, left + 1);

        set.reopen();
        assertThat(recall(set)).isGreaterThan(0.985);
        set.reopen(byHand, _ -> {});
        assertThat(set.index.unrepaired()).isZero();
    }

    /** Leaves the documents joined by the chain alone, and marks the storage as an earlier version does. */
    private static void cutDocumentsApart(HeapStorage storage) {
        Memory.putBytes(storage.region(Namespace.METADATA).address() + 21, new byte[] {1}, 1);
        for (int ordinal = 1; ordinal <= DOCUMENTS * CHUNKS; ordinal++) {
            long edges = storage.region(Namespace.ADJACENCY).address() + 128L * ordinal + 8;
            int kept = 0;
            for (int i = 0; i < 30; i++) {
                int edge = Memory.getInt(edges + 4L * i);
                Memory.putInt(edges + 4L * i, 0);
                if (edge > 0 && (edge - 1) / CHUNKS == (ordinal - 1) / CHUNKS) {
                    Memory.putInt(edges + 4L * kept++, edge);
                }
            }
        }
    }

    private static void runAll(Queue<Runnable> steps) {
        while (!steps.isEmpty()) {
            steps.remove().run();
        }
    }

    private void addDocuments(TestIndex set, IntUnaryOperator length) {
        for (int document = 0; document < DOCUMENTS; document++) {
            queries.add(addDocument(set, document, length.applyAsInt(document)));
        }
    }

    /** Returns one of its chunks. */
    private float[] addDocument(TestIndex set, int document, int chunks) {
        float[] subject = data.gaussian(DIMENSIONS);
        set.putAll(document + "/", chunks, () -> data.near(subject, 0.2));
        return set.oracle.vectors.get(document + "/" + chunks / 2);
    }

    private double recall(TestIndex set) {
        set.settle();
        return reached(set);
    }

    /** The share of the queries' ten nearest that are in the beam of a walk, or twins of a node there. */
    private double reached(TestIndex set) {
        Walk walk = new Walk();
        Probe probe = new Probe();
        long reached = 0;
        try (Snapshot snapshot = set.index.snapshot()) {
            Elements elements = snapshot.elements();
            Graph graph = ((GraphIndex) set.index.index).graph();
            for (float[] query : queries) {
                graph.codes().aim(probe, query, graph.codes().isInverted());
                walk.run(graph, probe, WIDTH, 100 * WIDTH, ordinal -> Bits.has(elements.live(), ordinal));
                BitSet found = new BitSet();
                for (int place = 0; place < walk.beam().size(); place++) {
                    for (int ordinal = walk.beam().ordinal(place);
                            ordinal != 0;
                            ordinal = graph.rows().twin(ordinal)) {
                        found.set(ordinal);
                    }
                }
                reached += set.oracle.nearest(query, 10, _ -> true).stream()
                        .filter(name -> found.get(elements.find(Bytes.utf8(name))))
                        .count();
            }
        }
        return reached / 10.0 / queries.size();
    }
}
