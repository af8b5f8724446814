package dunlin.diskann;

import static org.assertj.core.api.Assertions.assertThat;

import dunlin.diskann.memory.Namespace;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

@ParameterizedClass
@EnumSource(names = "SCANN", mode = EnumSource.Mode.EXCLUDE)
class CompactionTest {
    private static final int SIZE = 6000;

    private final Random random = new Random(3);
    private final TestIndex set;

    CompactionTest(IndexKind kind) {
        set = new TestIndex(new IndexSettings(8, Metric.L2, Quantization.Q8, kind, 8, 30), TestIndex.WORKERS);
    }

    @Test
    void roomComesBackUnderReadersAndTheSetGrowsAgain() {
        IntStream.range(0, SIZE).forEach(i -> set.put("e" + i, attributes(i, 100), vector()));
        set.settle();
        long full = set.storage.bytes();
        long files = files();
        try (Snapshot before = set.index.snapshot()) {
            set.removeAll(IntStream.range(0, SIZE)
                    .filter(i -> i % 5 != 0)
                    .mapToObj(i -> "e" + i)
                    .toList());
            assertThat(before.search(Vector.of(vector()), SearchOptions.top(SIZE)))
                    .hasSize(SIZE);
        }
        do {
            assertThat(set.search(vector(), SearchOptions.top(10).withEffort(20)))
                    .hasSize(10);
            checkAttributes(5, 100);
        } while (!set.index.isSettled());
        set.settle();
        assertThat(set.storage.bytes()).isLessThan(full * 2 / 5);
        assertThat(files()).isLessThan(files / 4);
        assertThat(recall()).isGreaterThan(0.97);
        checkAttributes(5, 100);
        set.reopen();
        set.putAll("new", SIZE / 2, this::vector);
        set.settle();
        assertThat(recall()).isGreaterThan(0.97);
        checkAttributes(5, 100);
    }

    @Test
    void fewLargeElementsGiveBackTheirRoomAndAReaderKeepsItsMoment() {
        Queue<Runnable> steps = new ArrayDeque<>();
        set.reopen(new Workers(steps::add, 1), _ -> {});
        IntStream.range(0, 200).forEach(i -> set.put("e" + i, attributes(i, 100_000), vector()));
        set.removeAll(IntStream.range(0, 200)
                .filter(i -> i % 20 != 0)
                .mapToObj(i -> "e" + i)
                .toList());
        for (int version = 0; !steps.isEmpty() && files() > 3_000_000; version++) {
            set.add(new Change.Revise(Bytes.utf8("e0"), TestIndex.revision("[" + version + "]")));
            set.write();
            try (Snapshot before = set.index.snapshot()) {
                set.add(new Change.Revise(Bytes.utf8("e0"), TestIndex.revision(attributes(0, 100_000))));
                set.write();
                steps.remove().run();
                assertThat(before.get(Bytes.utf8("e0"), Detail.ALL)
                                .orElseThrow()
                                .revision()
                                .attributes())
                        .hasToString("[" + version + "]");
            }
        }
        assertThat(files()).isLessThan(3_000_000);
        checkAttributes(20, 100_000);
    }

    private void checkAttributes(int every, int length) {
        try (Snapshot snapshot = set.index.snapshot()) {
            for (int i = 0; set.oracle.vectors.containsKey("e" + i); i += every) {
                assertThat(snapshot.get(Bytes.utf8("e" + i), Detail.ALL)
                                .orElseThrow()
                                .revision()
                                .attributes())
                        .isEqualTo(Bytes.utf8(attributes(i, length)));
            }
        }
    }

    private static String attributes(int number, int length) {
        return "{\"n\":" + number + ",\"text\":\"" + "x".repeat(length) + "\"}";
    }

    private double recall() {
        return set.recall(
                Stream.generate(this::vector).limit(50).toList(),
                SearchOptions.top(10).withEffort(40),
                _ -> true);
    }

    private long files() {
        return set.storage.region(Namespace.VECTORS).length()
                + set.storage.region(Namespace.ATTRIBUTES).length();
    }

    private float[] vector() {
        float[] components = new float[8];
        for (int i = 0; i < components.length; i++) {
            components[i] = random.nextFloat();
        }
        return components;
    }
}
