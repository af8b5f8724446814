package dunlin.actors.query;

import static dunlin.actors.Samples.KEY;
import static dunlin.actors.Samples.PLAIN;
import static org.assertj.core.api.Assertions.assertThat;

import dunlin.actors.FakeClock;
import dunlin.actors.Samples;
import dunlin.actors.call.Retry;
import dunlin.actors.catalog.Descriptor;
import dunlin.actors.catalog.SetCatalog;
import dunlin.cluster.Timings;
import dunlin.diskann.Bytes;
import dunlin.diskann.Element;
import dunlin.diskann.Hit;
import dunlin.diskann.SearchOptions;
import dunlin.persistence.SetSettings;
import dunlin.service.Misrouted;
import dunlin.service.Read;
import dunlin.service.Refusal;
import dunlin.service.Write;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class SetReadsTest {
    private static final Read.Search SEARCH = new Read.Search(new Read.ByVector(Samples.VECTOR), SearchOptions.top(2));

    private final FakeClock clock = new FakeClock();
    private final FakeShards shards = new FakeShards();
    private final SetCatalog catalog = new SetCatalog(shards);
    private final SetSettings split = PLAIN.withPartitions(2);
    private final Descriptor set = Descriptor.of(KEY, split);
    private final SetReads reads = new SetReads(catalog, shards, Retry.on(clock));

    @Test
    void readOfAPlainSetIsOneCallOnItsShard() {
        var found = reads.read(KEY, SEARCH, false);

        assertThat(shards.waitingAt(KEY)).containsExactly(SEARCH);
        shards.answer(KEY, Optional.empty());
        assertThat(found).isCompletedWithValue(Optional.empty());
    }

    @Test
    void searchLearnsThePartitionsFromTheHeadAndMergesTheirHits() {
        var found = reads.read(KEY, SEARCH, false);
        shards.answer(KEY, new Misrouted(split));
        shards.answer(set.shards().get(0), Optional.of(List.of(hit("a", 0.9), hit("c", 0.5))));
        shards.answer(set.shards().get(1), Optional.of(List.of(hit("b", 0.7))));
        assertThat(found).isCompletedWithValue(Optional.of(List.of(hit("a", 0.9), hit("b", 0.7))));

        var _ = reads.read(KEY, SEARCH, false);
        assertThat(shards.waitingAt(KEY)).isEmpty();
        assertThat(shards.waitingAt(set.shards().get(1))).containsExactly(SEARCH);
    }

    @Test
    void readThatKeepsComingBackHasTheHeadTellItsPartitionsAndIsRefusedInTheEnd() {
        var found = reads.read(KEY, SEARCH, false);
        for (int i = 0; i < 4; i++) {
            shards.answer(KEY, new Misrouted(null));
        }
        assertThat(shards.waitingAt(KEY)).containsExactly(new Write.Reap());

        shards.answer(KEY, false);
        clock.advance(Timings.PATIENCE.plusMillis(1));
        shards.answer(KEY, new Misrouted(null));
        assertThat(Samples.refusal(found)).isEqualTo(Refusal.Kind.UNAVAILABLE);
    }

    private static Hit hit(String name, double score) {
        return new Hit(new Element(Bytes.utf8(name), null, null), score);
    }
}
