package dunlin.actors.query;

import static dunlin.actors.Samples.KEY;
import static dunlin.actors.Samples.NEW;
import static dunlin.actors.Samples.PLAIN;
import static dunlin.actors.Samples.put;
import static org.assertj.core.api.Assertions.assertThat;

import dunlin.actors.FakeClock;
import dunlin.actors.Samples;
import dunlin.actors.call.Call;
import dunlin.actors.call.Lanes;
import dunlin.actors.call.Retry;
import dunlin.actors.catalog.Descriptor;
import dunlin.actors.catalog.SetCatalog;
import dunlin.diskann.Bytes;
import dunlin.diskann.filter.Filter;
import dunlin.persistence.SetSettings;
import dunlin.persistence.ShardKey;
import dunlin.service.Confinement;
import dunlin.service.Misrouted;
import dunlin.service.Operation;
import dunlin.service.Refusal;
import dunlin.service.SetOptions;
import dunlin.service.Write;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class WriteQueueTest {
    private final FakeClock clock = new FakeClock();
    private final FakeShards shards = new FakeShards();
    private final SetCatalog catalog = new SetCatalog(shards);
    private final SetSettings split = PLAIN.withPartitions(2);
    private final Descriptor set = Descriptor.of(KEY, split);
    private final PartitionWrites partitions =
            new PartitionWrites(new SetReads(catalog, shards, Retry.on(clock)), shards);
    private final WriteQueue writes = new WriteQueue(catalog, partitions, shards, Retry.on(clock), new Lanes<>());

    @Test
    void writesGatherWhileABatchIsUnderWay() {
        var first = submit(put("a"));
        var second = submit(put("b"));
        var _ = submit(put("c"));
        assertThat(shards.waitingAt(KEY)).containsExactly(put("a"));

        shards.answer(KEY, List.of(NEW));

        assertThat(first).isCompletedWithValue(List.of(NEW));
        assertThat(second).isNotDone();
        assertThat(shards.waitingAt(KEY)).containsExactly(put("b"), put("c"));
    }

    @Test
    void batchEndsAtThePaceOfItsShardAndADropGoesAlone() {
        Stream.<Write<?>>of(put("a"), put("b", "c", "d"), put("e"), put("f"), new Write.Drop(), put("g"))
                .forEach(this::submit);
        List<List<Operation<?>>> batches = new ArrayList<>();

        while (!writes.lanes().busy().isEmpty()) {
            batches.add(shards.waitingAt(KEY));
            batches.getLast().forEach(_ -> shards.answer(KEY, true));
        }

        assertThat(batches)
                .containsExactly(
                        List.of(put("a")),
                        List.of(put("b", "c", "d"), put("e")),
                        List.of(put("f")),
                        List.of(new Write.Drop()),
                        List.of(put("g")));
    }

    @Test
    void shardThatCannotBeReachedFailsTheWritesThatWaitToo() {
        var sent = submit(put("a"));
        var behind = submit(put("b"));

        shards.giveUp(KEY);

        assertThat(List.of(sent, behind)).map(Samples::refusal).containsOnly(Refusal.Kind.UNAVAILABLE);
        assertThat(shards.waitingAt(KEY)).isEmpty();
    }

    /** Shards answer in any order, and now and then say that the epoch is old. */
    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3, 4, 5, 6, 7, 8})
    void eachElementGetsItsWritesOnceAndInOrder(int seed) {
        Random random = new Random(seed);
        Map<Bytes, List<Bytes>> sent = new HashMap<>();
        Map<Bytes, List<Bytes>> applied = new HashMap<>();
        List<CompletableFuture<?>> replies = new ArrayList<>();
        while (replies.size() < 300 || !writes.lanes().busy().isEmpty()) {
            if (replies.size() < 300 && random.nextBoolean()) {
                Bytes mark = Bytes.utf8(Integer.toString(replies.size()));
                List<Write.NewElement> elements = random.ints(1 + random.nextInt(2), 0, 6)
                        .distinct()
                        .mapToObj(i ->
                                new Write.NewElement(Bytes.utf8("e" + i), Samples.VECTOR, mark, OptionalLong.empty()))
                        .toList();
                elements.forEach(element -> note(sent, element));
                replies.add(submit(new Write.Put(elements, SetOptions.NONE, true)));
            }
            ShardKey shard = random.nextInt(3) == 0 ? KEY : set.shards().get(random.nextInt(2));
            boolean old = random.nextInt(8) == 0;
            for (Operation<?> operation : shards.waitingAt(shard)) {
                if (!(operation instanceof Write.Put put)) {
                    shards.answer(shard, false);
                } else if (shard.equals(KEY) || old) {
                    shards.answer(shard, new Misrouted(shard.equals(KEY) ? split : null));
                } else {
                    put.elements().forEach(element -> note(applied, element));
                    shards.answer(shard, Collections.nCopies(put.elements().size(), NEW));
                }
            }
            clock.advance(Duration.ofMillis(5));
        }

        assertThat(replies).allMatch(reply -> reply.state() == Future.State.SUCCESS);
        assertThat(applied).isEqualTo(sent);
    }

    private static void note(Map<Bytes, List<Bytes>> marks, Write.NewElement element) {
        marks.computeIfAbsent(element.name(), _ -> new ArrayList<>()).add(element.attributes());
    }

    @Test
    void writesThatTheHeadSendsBackReachTheirPartitionInOrder() {
        var _ = submit(put(nameIn(0, 0)));
        var _ = submit(put(nameIn(0, 1)));
        shards.answer(KEY, new Misrouted(split));
        var _ = submit(put(nameIn(0, 2)));

        assertThat(shards.waitingAt(KEY)).isEmpty();
        assertThat(shards.waitingAt(set.shards().get(0))).containsExactly(put(nameIn(0, 0)), put(nameIn(0, 1)));
        shards.answer(set.shards().get(0), List.of(NEW), List.of(NEW));
        assertThat(shards.waitingAt(set.shards().get(0))).containsExactly(put(nameIn(0, 2)));
    }

    @Test
    void onlyTheShareThatCameBackIsSentAgain() {
        learnDescriptor();
        var batch = submit(put(nameIn(0, 0), nameIn(1, 0)));
        Write.Stored replaced = new Write.Stored(false, 2);

        shards.answer(set.shards().get(1), List.of(replaced));
        shards.answer(set.shards().get(0), new Misrouted(null));
        shards.answer(KEY, new Misrouted(split));

        assertThat(shards.waitingAt(set.shards().get(1))).isEmpty();
        assertThat(shards.waitingAt(set.shards().get(0))).containsExactly(put(nameIn(0, 0)));
        shards.answer(set.shards().get(0), List.of(NEW));
        assertThat(batch).isCompletedWithValue(List.of(NEW, replaced));
    }

    @Test
    void partitionThatHasReplacedItsElementsIsNotAskedToRemoveAgain() {
        learnDescriptor();
        Filter old = Filter.ofIds(List.of(Bytes.utf8(nameIn(0, 0)), Bytes.utf8(nameIn(1, 0))));
        var batch = submit(new Write.Replace(old, put(nameIn(1, 0))));
        shards.answer(set.shards().get(1), new Write.Replaced(1, List.of(NEW)));
        shards.answer(set.shards().get(0), new Misrouted(null));
        shards.answer(KEY, new Misrouted(split));

        assertThat(shards.waitingAt(set.shards().get(1))).isEmpty();
        Filter sparingTheNew = old.and(Filter.exceptIds(List.of(Bytes.utf8(nameIn(1, 0)))));
        assertThat(shards.waitingAt(set.shards().get(0))).containsExactly(new Write.Replace(sparingTheNew, put()));
        shards.answer(set.shards().get(0), new Write.Replaced(1, List.of()));
        assertThat(batch).isCompletedWithValue(new Write.Replaced(2, List.of(NEW)));
    }

    @Test
    void laterWriteWaitsForABatchOfWhichAShareCameBack() {
        learnDescriptor();
        var _ = submit(put(nameIn(0, 0), nameIn(1, 0)));
        shards.answer(set.shards().get(0), new Misrouted(null));
        var _ = submit(put(nameIn(0, 1)));
        assertThat(shards.waitingAt(set.shards().get(0))).isEmpty();

        shards.answer(set.shards().get(1), List.of(NEW));
        shards.answer(KEY, new Misrouted(split), new Misrouted(split));
        assertThat(shards.waitingAt(set.shards().get(0))).containsExactly(put(nameIn(0, 0)), put(nameIn(0, 1)));
    }

    @Test
    void writeIsAnsweredWithoutWaitingForTheOtherPartitionsOfItsBatch() {
        learnDescriptor();
        var _ = submit(put(nameIn(0, 0)));
        var slow = submit(put(nameIn(0, 1)));
        var quick = submit(put(nameIn(1, 0)));
        shards.answer(set.shards().get(0), List.of(NEW));

        shards.answer(set.shards().get(1), List.of(NEW));

        assertThat(quick).isCompleted();
        assertThat(slow).isNotDone();
    }

    @Test
    void dropOfAPartitionedSetWaitsForTheWritesBeforeIt() {
        learnDescriptor();
        var _ = submit(put(nameIn(0, 0)));
        var _ = submit(new Write.Drop());
        assertThat(shards.waitingAt(KEY)).isEmpty();

        shards.answer(set.shards().get(0), List.of(NEW));
        assertThat(shards.waitingAt(KEY)).containsExactly(new Write.Drop());
    }

    @Test
    void batchThatOnePartitionRefusesHasAnUnknownOutcome() {
        learnDescriptor();
        var batch = submit(put(nameIn(0, 0), nameIn(1, 0)));
        shards.answer(set.shards().get(0), List.of(NEW));
        shards.answer(set.shards().get(1), new Refusal(Refusal.Kind.DISK_FULL, null, "full"));

        assertThat(Samples.refusal(batch)).isEqualTo(Refusal.Kind.OUTCOME_UNKNOWN);
    }

    private void learnDescriptor() {
        var _ = catalog.correct(KEY, new Misrouted(split), Retry.on(clock));
    }

    private <R> CompletableFuture<R> submit(Write<R> write) {
        Call<R> call = new Call<>(write);
        writes.submit(KEY, Samples.request(call), Confinement.NONE);
        return call.result();
    }

    private String nameIn(int partition, int number) {
        return IntStream.iterate(0, i -> i + 1)
                .mapToObj(i -> "e" + i)
                .filter(name -> split.partitioning().indexOf(Bytes.utf8(name)) == partition)
                .skip(number)
                .findFirst()
                .orElseThrow();
    }
}
