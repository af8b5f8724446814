package dunlin.diskann;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.lang.ref.WeakReference;
import org.junit.jupiter.api.Test;

/** A backup holds one snapshot through many writes. */
class LongReaderTest {
    private final Embeddings data = new Embeddings(16, 3);
    private final TestIndex set = new TestIndex(16, Metric.L2, Quantization.Q8);

    @Test
    void oldSnapshotKeepsNoLaterMomentOnTheHeap() {
        set.put("a", "{\"v\":0}", data.get());
        set.write();
        try (Snapshot old = set.index.snapshot()) {
            WeakReference<long[]> passed = revise(1);
            var _ = revise(2);
            await().until(() -> {
                System.gc();
                return passed.refersTo(null);
            });
            assertThat(old.get(Bytes.utf8("a"), Detail.ALL)
                            .orElseThrow()
                            .revision()
                            .attributes())
                    .hasToString("{\"v\":0}");
        }
        set.settle();
    }

    /** Gives the bitset of the moment that it makes. */
    private WeakReference<long[]> revise(int value) {
        set.add(new Change.Revise(Bytes.utf8("a"), TestIndex.revision("{\"v\":" + value + "}")));
        set.write();
        try (Snapshot now = set.index.snapshot()) {
            return new WeakReference<>(now.elements().live());
        }
    }
}
