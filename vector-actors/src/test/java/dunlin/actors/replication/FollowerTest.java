package dunlin.actors.replication;

import static dunlin.actors.Samples.KEY;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import dunlin.actors.TestNode;
import dunlin.actors.residency.Resident;
import dunlin.wire.proto.Wire;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FollowerTest {
    private static final Duration LAG = Duration.ofSeconds(5);

    private final Queue<Runnable> replaySteps = new ArrayDeque<>();
    private final Queue<Runnable> databaseSteps = new ArrayDeque<>();
    private final Follower follower;
    private final TestNode node;

    FollowerTest(@TempDir Path folder) {
        node = new TestNode(folder);
        follower = new Follower(
                KEY,
                node.create(KEY).id(),
                node.loader,
                node.authority,
                replaySteps::add,
                databaseSteps::add,
                node.clock);
        follower.sighted(1, node.clock.nanos());
        run(databaseSteps);
    }

    @AfterEach
    void closeNode() {
        node.close();
    }

    @Test
    void pushedEventIsAppliedWithoutTheDatabase() {
        byte[] event = node.add(KEY, "a");
        var answer = push(2, event, node.digest(KEY));

        assertThat(databaseSteps).isEmpty();
        run(replaySteps);
        assertThat(answer.resultNow().getSeq()).isEqualTo(2);
    }

    @Test
    void gapIsFilledFromTheJournal() {
        node.add(KEY, "missed");
        byte[] event = node.add(KEY, "pushed");
        var answer = push(3, event, node.digest(KEY));

        assertThat(replaySteps).isEmpty();
        run(databaseSteps);
        assertThat(replica().copy.head()).isEqualTo(2);
        run(replaySteps);
        assertThat(answer.resultNow().getDigest()).isEqualTo(node.digest(KEY));
    }

    @Test
    void replicaIsRecentOnlyOnceItHasWhatTheDatabaseHadLately() {
        assertThat(follower.isWithin(replica(), LAG)).isTrue();
        node.clock.advance(LAG);
        node.add(KEY, "a");
        follower.sighted(2, node.clock.nanos());
        assertThat(follower.isWithin(replica(), LAG)).isFalse();

        run(databaseSteps);
        assertThat(follower.isWithin(replica(), LAG)).isTrue();
    }

    @Test
    void replicaWithAnotherDigestStopsAnsweringAndIsLoadedAgain() {
        Resident diverged = replica();
        var answer = push(1, new byte[0], node.digest(KEY) + 1);

        assertThat(answer.resultNow().getDiverged()).isTrue();
        assertThat(follower.isWithin(diverged, LAG)).isFalse();
        run(databaseSteps);
        assertThat(replica()).isNotSameAs(diverged);
        assertThat(follower.isWithin(replica(), LAG)).isTrue();
    }

    @Test
    void retiredFollowerDropsItsCopy() {
        follower.retire();
        run(databaseSteps);

        assertThat(replica()).isNull();
    }

    @Test
    void copyIsLeftToTheEntityOnceItsSlotHasComeHere() {
        var _ = push(2, node.add(KEY, "a"), node.digest(KEY));
        node.term.set(1);
        follower.retire();
        run(replaySteps);
        run(databaseSteps);

        assertThat(replica().copy.head()).isOne();
    }

    private Resident replica() {
        return node.residents.find(KEY);
    }

    private CompletableFuture<Wire.Followed> push(long seq, byte[] event, long digest) {
        return follower.offer(Wire.Push.newBuilder()
                .setSeq(seq)
                .setDigest(digest)
                .setEvent(ByteString.copyFrom(event))
                .build());
    }

    private static void run(Queue<Runnable> steps) {
        while (!steps.isEmpty()) {
            steps.remove().run();
        }
    }
}
