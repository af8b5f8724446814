package dunlin.actors.query;

import static dunlin.actors.Samples.KEY;
import static dunlin.actors.Samples.NEW;
import static dunlin.actors.Samples.PLAIN;
import static dunlin.actors.Samples.put;
import static org.assertj.core.api.Assertions.assertThat;

import dunlin.actors.FakeClock;
import dunlin.actors.Samples;
import dunlin.actors.call.Call;
import dunlin.actors.call.Retry;
import dunlin.actors.catalog.Layout;
import dunlin.actors.catalog.Layouts;
import dunlin.diskann.Bytes;
import dunlin.persistence.SetSettings;
import dunlin.service.Misrouted;
import dunlin.service.Refusal;
import dunlin.service.Write;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class WriteOrderTest {
    private final FakeClock clock = new FakeClock();
    private final FakeShards shards = new FakeShards();
    private final Layouts layouts = new Layouts(shards);
    private final SetSettings split = PLAIN.withPartitions(2);
    private final Layout layout = new Layout(KEY, split.partitioning());
    private final WriteOrder writes = new WriteOrder(layouts, new Partitions(shards), shards, Retry.on(clock));

    @Test
    void writesToAPlainSetReachItsShardWithoutWaitingForEachOther() {
        var first = submit(put("a"));
        var second = submit(put("b"));

        assertThat(shards.waitingAt(KEY)).containsExactly(put("a"), put("b"));
        shards.answer(KEY, List.of(NEW));
        assertThat(first).isCompletedWithValue(List.of(NEW));
        assertThat(second).isNotDone();
    }

    @Test
    void writesThatTheHeadSendsBackReachTheirPartitionInOrder() {
        var _ = submit(put(nameIn(0, 0)));
        var _ = submit(put(nameIn(0, 1)));
        shards.answer(KEY, new Misrouted(split));
        var _ = submit(put(nameIn(0, 2)));

        assertThat(shards.waitingAt(KEY)).isEmpty();
        assertThat(shards.waitingAt(layout.shard(0)))
                .containsExactly(put(nameIn(0, 0)), put(nameIn(0, 1)), put(nameIn(0, 2)));
    }

    @Test
    void onlyTheShareThatCameBackIsSentAgain() {
        learnLayout();
        var batch = submit(put(nameIn(0, 0), nameIn(1, 0)));
        Write.Stored replaced = new Write.Stored(false, 2);

        shards.answer(layout.shard(1), List.of(replaced));
        shards.answer(layout.shard(0), new Misrouted(null));
        shards.answer(KEY, new Misrouted(split));

        assertThat(shards.waitingAt(layout.shard(1))).isEmpty();
        assertThat(shards.waitingAt(layout.shard(0))).containsExactly(put(nameIn(0, 0)));
        shards.answer(layout.shard(0), List.of(NEW));
        assertThat(batch).isCompletedWithValue(List.of(NEW, replaced));
    }

    @Test
    void laterWriteWaitsForABatchOfWhichAShareCameBack() {
        learnLayout();
        var _ = submit(put(nameIn(0, 0), nameIn(1, 0)));
        shards.answer(layout.shard(0), new Misrouted(null));
        var _ = submit(put(nameIn(0, 1)));
        assertThat(shards.waitingAt(layout.shard(0))).isEmpty();

        shards.answer(layout.shard(1), List.of(NEW));
        shards.answer(KEY, new Misrouted(split));
        assertThat(shards.waitingAt(layout.shard(0))).containsExactly(put(nameIn(0, 0)), put(nameIn(0, 1)));
    }

    @Test
    void slowPartitionDoesNotHoldUpWritesToAnother() {
        learnLayout();
        var slow = submit(put(nameIn(0, 0)));
        var quick = submit(put(nameIn(1, 0)));
        shards.answer(layout.shard(1), List.of(NEW));

        assertThat(quick).isCompleted();
        assertThat(slow).isNotDone();
    }

    @Test
    void dropOfAPartitionedSetWaitsForTheWritesBeforeIt() {
        learnLayout();
        var _ = submit(put(nameIn(0, 0)));
        var _ = submit(new Write.Drop());
        assertThat(shards.waitingAt(KEY)).isEmpty();

        shards.answer(layout.shard(0), List.of(NEW));
        assertThat(shards.waitingAt(KEY)).containsExactly(new Write.Drop());
    }

    @Test
    void batchThatOnePartitionRefusesHasAnUnknownOutcome() {
        learnLayout();
        var batch = submit(put(nameIn(0, 0), nameIn(1, 0)));
        shards.answer(layout.shard(0), List.of(NEW));
        shards.answer(layout.shard(1), new Refusal(Refusal.Kind.DISK_FULL, null, "full"));

        assertThat(Samples.refusal(batch)).isEqualTo(Refusal.Kind.OUTCOME_UNKNOWN);
    }

    private void learnLayout() {
        var _ = layouts.correct(KEY, new Misrouted(split), Retry.on(clock));
    }

    private <R> CompletableFuture<R> submit(Write<R> write) {
        Call<R> call = new Call<>(write);
        writes.submit(KEY, List.of(call));
        return call.result();
    }

    private String nameIn(int partition, int number) {
        return IntStream.iterate(0, i -> i + 1)
                .mapToObj(i -> "e" + i)
                .filter(name -> layout.indexOf(Bytes.utf8(name)) == partition)
                .skip(number)
                .findFirst()
                .orElseThrow();
    }
}
