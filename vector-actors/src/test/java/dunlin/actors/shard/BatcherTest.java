package dunlin.actors.shard;

import static dunlin.actors.Samples.KEY;
import static dunlin.actors.Samples.put;
import static org.assertj.core.api.Assertions.assertThat;

import dunlin.actors.FakeClock;
import dunlin.actors.Samples;
import dunlin.actors.call.Call;
import dunlin.actors.call.RecallToken;
import dunlin.actors.call.Retry;
import dunlin.persistence.SetKey;
import dunlin.service.Misrouted;
import dunlin.service.Operation;
import dunlin.service.Refusal;
import dunlin.service.Write;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class BatcherTest {
    private final FakeClock clock = new FakeClock();
    private final Batcher batcher = new Batcher(2000, Retry.on(clock));
    private final List<SetKey> woken = new ArrayList<>();

    BatcherTest() {
        batcher.wakeWith(woken::add);
    }

    @Test
    void requestsGatherWhileABatchIsInFlight() {
        submit(put("a"));
        assertThat(take(100)).containsExactly(put("a"));
        submit(put("b"), put("c"));
        assertThat(take(100)).isEmpty();
        assertThat(woken).hasSize(1);

        batcher.done(KEY, List.of());
        assertThat(woken).hasSize(2);
        assertThat(take(100)).containsExactly(put("b"), put("c"));
    }

    @Test
    void batchEndsAtItsLimitOfElementsAndAfterADrop() {
        submit(put("a", "b"), put("c"), new Write.Drop(), put("d"));

        assertThat(take(2)).containsExactly(put("a", "b"));
        batcher.done(KEY, List.of());
        assertThat(take(100)).containsExactly(put("c"), new Write.Drop());
    }

    @Test
    void batchThatIsPutBackRunsBeforeLaterRequests() {
        submit(put("a"), put("b"));
        List<Request> batch = batcher.take(KEY, 100);
        submit(put("c"));
        batcher.done(KEY, batch);

        assertThat(take(100)).containsExactly(put("a"), put("b"), put("c"));
    }

    @Test
    void recalledWriteIsSentBackAndNeverStarts() {
        RecallToken token = new RecallToken();
        Call<?> first = new Call<>(put("a"), token);
        Call<?> second = new Call<>(put("b"), token);
        batcher.submit(KEY, Request.of(List.of(first)));
        assertThat(take(100)).hasSize(1);
        batcher.submit(KEY, Request.of(List.of(second)));
        new Call.Outcome(first, new Misrouted(null)).deliver();
        batcher.done(KEY, List.of());

        assertThat(take(100)).isEmpty();
        assertThat(second.misrouting()).isPresent();
    }

    @Test
    void lostWakeUpIsRepeatedAtTheSecondTick() {
        submit(put("a"));
        batcher.wakeStalled();
        assertThat(woken).hasSize(1);
        batcher.wakeStalled();
        assertThat(woken).hasSize(2);
    }

    @Test
    void fullQueueRefusesAddsButStillTakesDeletes() {
        submit(put("x".repeat(2000)));

        assertThat(Samples.refusal(batcher.submit(KEY, put("a")))).isEqualTo(Refusal.Kind.UNAVAILABLE);
        assertThat(batcher.submit(KEY, new Write.Drop())).isNotDone();
    }

    private void submit(Write<?>... writes) {
        for (Write<?> write : writes) {
            var _ = batcher.submit(KEY, write);
        }
    }

    private List<Operation<?>> take(int mostElements) {
        return batcher.take(KEY, mostElements).stream()
                .flatMap(request -> request.calls().stream())
                .<Operation<?>>map(Call::operation)
                .toList();
    }
}
