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
import dunlin.actors.shard.Batcher;
import dunlin.cluster.Timings;
import dunlin.cluster.View;
import dunlin.service.Limits;
import dunlin.service.Read;
import dunlin.service.Refusal;
import dunlin.wire.Values;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RouterTest {
    private final FakeCluster cluster = new FakeCluster();
    private final Call<Boolean> call = new Call<>(new Read.Exists());
    private final Batcher batcher;
    private final Router router;
    private final TestNode node;

    RouterTest(@TempDir Path folder) {
        node = new TestNode(folder);
        Retry firstTry = Retry.on(node.clock);
        batcher = new Batcher(1 << 20, firstTry);
        Reader reader = new Reader("here", Limits.DEFAULT, (_, _) -> List.of());
        LocalReads local = new LocalReads(node.store, node.residents, batcher, reader, node.authority, _ -> true);
        ReplicaLocations replicas = new ReplicaLocations(node.store, () -> new View(List.of(), true));
        router = new Router(local, batcher, node.authority, cluster, cluster::ask, replicas, node.store, firstTry);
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

        await().until(() -> batcher.isBusy(KEY));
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
    void readsOfOneNodesShardsShareAMessage() {
        Call<Boolean> other = new Call<>(new Read.Exists());
        router.readAll(List.of(new Shards.Lookup(KEY, call), new Shards.Lookup(Samples.key("other"), other)), false);
        cluster.asked.remove().answer(true, false);

        assertThat(cluster.asked).isEmpty();
        assertThat(call.result()).isCompletedWithValue(true);
        assertThat(other.result()).isCompletedWithValue(false);
    }
}
