package dunlin.actors.routing;

import static dunlin.actors.Samples.KEY;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dunlin.actors.Samples;
import dunlin.actors.TestNode;
import dunlin.actors.call.Call;
import dunlin.actors.call.Retry;
import dunlin.actors.call.Shards;
import dunlin.actors.residency.Reader;
import dunlin.actors.shard.Inbox;
import dunlin.cluster.Timings;
import dunlin.cluster.View;
import dunlin.cluster.placement.SlotOwnership;
import dunlin.load.Capacity;
import dunlin.load.FairQueue;
import dunlin.load.HeapBudget;
import dunlin.load.RequestScope;
import dunlin.persistence.jdbc.ClusterTables;
import dunlin.service.Limits;
import dunlin.service.Read;
import dunlin.service.Refusal;
import dunlin.wire.Values;
import dunlin.wire.proto.Wire;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RouterTest {
    private final FakeCluster cluster = new FakeCluster();
    private final Call<Boolean> call = new Call<>(new Read.Exists());
    private final Tickets tickets = new Tickets(9);
    private final Inbox inbox;
    private final Router router;
    private final TestNode node;

    RouterTest(@TempDir Path folder) {
        node = new TestNode(folder);
        inbox = new Inbox(node.authority, _ -> {});
        Reader reader = new Reader("here", Limits.DEFAULT, (_, _) -> List.of());
        ClusterTables tables = node.store.tables();
        var local = new LocalShards(tables, node.residents, inbox, reader, node.authority, _ -> true);
        ReplicaLocations replicas = new ReplicaLocations(tables, () -> new View(List.of(), true));
        router = new Router(local, cluster, cluster::ask, replicas, tickets, Runnable::run, Retry.on(node.clock));
    }

    @AfterEach
    void closeNode() {
        node.close();
    }

    @Test
    void ownersCopyAnswersOnTheCallingThread() {
        node.term.set(1);
        node.createAndLoad(KEY).promote(1);
        router.read(KEY, call, false);

        assertThat(call.result()).isCompletedWithValue(true);
        assertThat(cluster.asked).isEmpty();
    }

    @Test
    void withoutALeaseTheOwnersCopyLeavesTheReadToItsEntity() {
        node.term.set(1);
        node.createAndLoad(KEY).promote(1);
        node.lease.set(false);
        router.read(KEY, call, false);

        await().until(() -> inbox.busy().contains(KEY));
        assertThat(call.result()).isNotDone();
    }

    @Test
    void replicaAnswersOnlyAReadThatAllowsIt() {
        node.createAndLoad(KEY);
        router.read(KEY, new Call<>(new Read.Exists()), false);
        router.read(KEY, call, true);

        assertThat(cluster.asked).hasSize(1);
        assertThat(call.result()).isCompletedWithValue(true);
    }

    private static Capacity capacity(Duration readTimeout) {
        return new Capacity(new HeapBudget(64 << 20, Duration.ZERO), new FairQueue(Runnable::run, 1, 1), readTimeout);
    }

    @Test
    void ownerHearsOfAReadsDeadlineAndOfItsClientLeaving() {
        RequestScope scope = capacity(Duration.ofHours(1)).open(7);
        Call<Boolean> read = new Call<>(new Read.Exists(), scope, null);
        router.read(KEY, read, false);
        FakeCluster.Question lookup = cluster.asked.remove();
        Wire.Scope told = lookup.request().getLookups().getScope();
        assertThat(told.getClient()).isEqualTo(7);
        assertThat(told.getMillisLeft()).isBetween(3_000_000L, 3_601_000L);

        scope.close();
        Wire.Scope changed = cluster.asked.remove().request().getScopeChanged();
        assertThat(changed.getNumber()).isEqualTo(told.getNumber());
        assertThat(changed.getMillisLeft()).isZero();

        lookup.lose();
        cluster.located(FakeCluster.SECOND);
        assertThat(read.result()).isCompletedExceptionally();
        assertThat(cluster.asked).isEmpty();
    }

    @Test
    void readThatNoOwnerAnswersEndsAtItsDeadline() {
        Capacity capacity = capacity(Duration.ZERO);
        RequestScope scope = capacity.open(1);
        Call<Boolean> read = new Call<>(new Read.Exists(), scope, null);
        router.read(KEY, read, false);

        var bounded = scope.bound(read.result());
        assertThat(bounded).isNotDone();

        await().until(() -> scope.timeLeft().isNegative());
        capacity.tick();
        assertThat(bounded.exceptionNow()).hasMessageContaining("within the limit of 0 ms");
        assertThat(capacity.timeouts()).isEqualTo(1);
    }

    @Test
    void ownerHearsNoMoreOfAReadThatItHasAnswered() {
        RequestScope scope = capacity(Duration.ofHours(1)).open(1);
        Call<Boolean> read = new Call<>(new Read.Exists(), scope, null);
        var closed = read.result().thenRun(scope::close);
        router.read(KEY, read, false);
        cluster.asked.remove().answer(true);

        assertThat(closed).isCompleted();
        assertThat(cluster.asked).isEmpty();
    }

    @Test
    void largeResultIsAskedForAgainOnceThereIsRoom() {
        Capacity capacity = capacity(Duration.ofHours(1));
        RequestScope other = capacity.open(1);
        other.memory().add(40 << 20);
        Call<Boolean> read = new Call<>(new Read.Exists(), capacity.open(2), null);
        router.read(KEY, read, false);
        var tooLarge =
                Wire.Results.newBuilder().addResults(Wire.Result.newBuilder().setRoomNeeded(30 << 20));
        cluster.asked
                .remove()
                .reply()
                .complete(Wire.Reply.newBuilder().setResults(tooLarge).build());
        assertThat(cluster.asked).isEmpty();

        other.close();
        FakeCluster.Question again = cluster.asked.remove();
        assertThat(again.request().getLookups().getScope().getRoom()).isGreaterThanOrEqualTo(30 << 20);
        again.answer(true);
        assertThat(read.result()).isCompletedWithValue(true);
        assertThat(capacity.heap().used()).isLessThan(1024);
    }

    @Test
    void readFollowsItsSlotToTheNextOwner() {
        router.read(KEY, call, false);
        cluster.asked.remove().reply().complete(Values.ELSEWHERE);
        cluster.located(FakeCluster.SECOND);

        assertThat(cluster.asked.element().node()).isEqualTo(FakeCluster.SECOND);
        cluster.asked.remove().answer(true);
        assertThat(call.result()).isCompletedWithValue(true);
    }

    @Test
    void readIsRefusedWhenNoOwnerTurnsUp() {
        router.read(KEY, call, false);
        cluster.asked.remove().lose();
        for (long second = 0; second <= Timings.PATIENCE.toSeconds(); second++) {
            assertThat(call.result()).isNotDone();
            node.clock.advance(Duration.ofSeconds(1));
            cluster.located(null);
        }

        assertThat(Samples.refusal(call.result())).isEqualTo(Refusal.Kind.UNAVAILABLE);
    }

    @Test
    void writeWhoseAnswerIsLostGoesToTheNextOwnerUnderItsTicket() {
        var write = router.write(KEY, Samples.put("a"));
        FakeCluster.Question lost = cluster.asked.remove();

        lost.lose();
        cluster.located(FakeCluster.SECOND);

        FakeCluster.Question repeated = cluster.asked.remove();
        assertThat(repeated.node()).isEqualTo(FakeCluster.SECOND);
        assertThat(repeated.request().getBatch())
                .isEqualTo(lost.request().getBatch().toBuilder().setRetry(true).build());
        assertThat(tickets.settled()).isZero();
        repeated.answer(List.of(Samples.NEW));
        assertThat(write).isCompletedWithValue(List.of(Samples.NEW));
        assertThat(tickets.settled()).isOne();
    }

    @Test
    void writeThatIsBouncedHereFollowsItsSlot() {
        node.term.set(1);
        var write = router.write(KEY, Samples.put("a"));
        assertThat(cluster.asked).isEmpty();

        node.term.set(SlotOwnership.NONE);
        inbox.wakeAll();

        cluster.asked.remove().answer(List.of(Samples.NEW));
        assertThat(write).isCompletedWithValue(List.of(Samples.NEW));
    }

    @Test
    void withNoOwnerForTooLongOnlyTheWriteThatWasSentHasAnUnknownOutcome() {
        var sent = router.write(KEY, Samples.put("a"));
        cluster.asked.remove().lose();
        var unsent = router.write(KEY, Samples.put("b"));

        for (long second = 0; second <= Timings.PATIENCE.toSeconds() + 1; second++) {
            node.clock.advance(Duration.ofSeconds(1));
            cluster.located(null);
        }

        assertThat(Samples.refusal(sent)).isEqualTo(Refusal.Kind.OUTCOME_UNKNOWN);
        assertThat(Samples.refusal(unsent)).isEqualTo(Refusal.Kind.UNAVAILABLE);
    }

    @Test
    void readsOfOneNodesShardsShareAMessage() {
        Call<Boolean> other = new Call<>(new Read.Exists());
        router.readAll(List.of(new Shards.Lookup(KEY, call), new Shards.Lookup(Samples.key("other"), other)), false);
        cluster.asked.remove().answer(true, false);

        assertThat(cluster.asked).isEmpty();
        assertThat(call.result()).isCompletedWithValue(true);
        assertThat(other.result()).isCompletedWithValue(false);
    }
}
