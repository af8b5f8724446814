package dunlin.actors.routing;

import static dunlin.actors.Samples.KEY;
import static dunlin.actors.Samples.NEW;
import static dunlin.actors.Samples.put;
import static org.assertj.core.api.Assertions.assertThat;

import dunlin.actors.FakeClock;
import dunlin.actors.Samples;
import dunlin.actors.call.Retry;
import dunlin.actors.shard.Batcher;
import dunlin.cluster.Timings;
import dunlin.service.Refusal;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

class ForwarderTest {
    private final FakeClock clock = new FakeClock();
    private final FakeCluster cluster = new FakeCluster();
    private final Batcher batcher = new Batcher(1 << 20, Retry.on(clock));
    private final Tickets tickets = new Tickets(9);

    ForwarderTest() {
        batcher.wakeWith(new Forwarder(batcher, cluster, cluster::ask, tickets, Runnable::run)::wake);
    }

    @Test
    void writesThatGatherGoToTheOwnerAsOneBatch() {
        var first = batcher.submit(KEY, put("a"));
        var _ = batcher.submit(KEY, put("b"));
        var _ = batcher.submit(KEY, put("c"));
        cluster.asked.remove().answer(List.of(NEW));

        assertThat(first).isCompletedWithValue(List.of(NEW));
        assertThat(cluster.asked.remove().request().getBatch().getOperationsCount())
                .isEqualTo(2);
    }

    @Test
    void batchWhoseAnswerIsLostGoesAloneToTheNextOwnerUnderItsTicket() {
        var write = batcher.submit(KEY, put("a"));
        var _ = batcher.submit(KEY, put("b"));
        FakeCluster.Question lost = cluster.asked.remove();
        lost.lose();
        cluster.located(FakeCluster.SECOND);

        FakeCluster.Question repeated = cluster.asked.remove();
        assertThat(repeated.node()).isEqualTo(FakeCluster.SECOND);
        assertThat(repeated.request().getBatch())
                .isEqualTo(lost.request().getBatch().toBuilder().setRetry(true).build());
        assertThat(tickets.settled()).isZero();
        repeated.answer(List.of(NEW));
        assertThat(write).isCompletedWithValue(List.of(NEW));
        assertThat(tickets.settled()).isOne();
    }

    @Test
    void withNoOwnerForTooLongOnlyTheWriteThatWasSentHasAnUnknownOutcome() {
        var sent = batcher.submit(KEY, put("a"));
        var unsent = batcher.submit(KEY, put("b"));
        cluster.asked.remove().lose();
        for (long second = 0; second <= Timings.PATIENCE.toSeconds(); second++) {
            assertThat(sent).isNotDone();
            clock.advance(Duration.ofSeconds(1));
            cluster.located(null);
        }

        assertThat(Samples.refusal(sent)).isEqualTo(Refusal.Kind.OUTCOME_UNKNOWN);
        assertThat(Samples.refusal(unsent)).isEqualTo(Refusal.Kind.UNAVAILABLE);
    }
}
