package dunlin.diskann;

import static org.assertj.core.api.Assertions.assertThat;

import dunlin.diskann.filter.Filter;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class ExpiryTest {
    private static final int SIZE = 1500;
    private static final Filter EVEN = Filter.parse(Bytes.utf8(".n % 2 == 0"), 100, 10);

    private final Random random = new Random(5);
    private final TestIndex set = new TestIndex(8, Metric.L2, Quantization.Q8);
    private final Map<Bytes, Revision> expected = new TreeMap<>();

    @Test
    void everyReadAtAnyTimeHasJustTheElementsThatAreLeft() {
        for (int round = 0; round < 4; round++) {
            for (int i = 0; i < SIZE; i++) {
                change(random.nextInt(SIZE));
            }
            set.write();
            try (Snapshot snapshot = set.index.snapshot()) {
                Map<Bytes, Revision> then = new TreeMap<>(expected);
                for (int i = 0; i < 100; i++) {
                    change(random.nextInt(SIZE));
                }
                set.write();
                // Also backwards, as when a clock is set: no cache may keep what another time has left out.
                LongStream.of(50, 0, 100, 20, 21).forEach(now -> check(snapshot.at(now), then, now));
            }
            set.reopen();
        }
    }

    private void change(int number) {
        Bytes name = Bytes.utf8("e" + number);
        Bytes attributes = random.nextInt(4) == 0 ? Bytes.EMPTY : Bytes.utf8("{\"n\":" + number + "}");
        Revision revision =
                new Revision(7, 1, 2, attributes, random.nextInt(3) == 0 ? Revision.NEVER : random.nextInt(1, 101));
        int kind = expected.put(name, revision) == null ? 0 : random.nextInt(4);
        if (kind == 0) {
            set.add(new Change.Put(name, vector(), revision));
        } else if (kind == 1) {
            expected.remove(name);
            set.add(new Change.Remove(name));
        } else {
            set.add(new Change.Revise(name, revision));
        }
    }

    private void check(Snapshot snapshot, Map<Bytes, Revision> stored, long now) {
        Map<Bytes, Revision> left = new TreeMap<>(stored);
        left.values().removeIf(revision -> Revision.isPast(revision.expiresAt(), now));
        List<Bytes> even = left.keySet().stream()
                .filter(name -> left.get(name).attributes().toString().matches(".*[02468]}"))
                .toList();

        assertThat(snapshot.size()).isEqualTo(left.size());
        assertThat(snapshot.expiredNames())
                .hasSize(stored.size() - left.size())
                .hasSize(snapshot.expired())
                .noneMatch(left::containsKey);
        assertThat((long) snapshot.withAttributes())
                .isEqualTo(left.values().stream()
                        .filter(revision -> !revision.attributes().isEmpty())
                        .count());
        assertThat(snapshot.range(NameRange.ALL, null, SIZE, Detail.REVISION))
                .map(Element::revision)
                .isEqualTo(List.copyOf(left.values()));
        assertThat(snapshot.range(NameRange.ALL, EVEN, SIZE, Detail.NAME))
                .map(Element::name)
                .isEqualTo(even);
        assertThat(Set.copyOf(snapshot.sample(SIZE, false))).isEqualTo(left.keySet());
        assertThat(stored.keySet())
                .allMatch(name -> snapshot.get(name, Detail.NAME).isPresent() == left.containsKey(name));
        assertThat(snapshot.search(vector(), SearchOptions.top(20)))
                .hasSize(20)
                .allMatch(hit -> left.containsKey(hit.element().name()));
        assertThat(snapshot.search(vector(), SearchOptions.top(SIZE).withFilter(EVEN, 0)))
                .hasSameSizeAs(even);
        assertThat(snapshot.links(even.getFirst()).orElseThrow())
                .allMatch(hit -> left.containsKey(hit.element().name()));
    }

    private Vector vector() {
        float[] components = new float[8];
        for (int i = 0; i < components.length; i++) {
            components[i] = random.nextFloat();
        }
        return Vector.of(components);
    }
}
