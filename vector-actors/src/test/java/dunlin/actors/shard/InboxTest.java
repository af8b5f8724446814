package dunlin.actors.shard;

import static dunlin.actors.Samples.KEY;
import static dunlin.actors.Samples.put;
import static org.assertj.core.api.Assertions.assertThat;

import dunlin.actors.Samples;
import dunlin.actors.call.Call;
import dunlin.actors.call.Request;
import dunlin.actors.residency.Authority;
import dunlin.cluster.placement.SlotOwnership;
import dunlin.persistence.ShardKey;
import dunlin.persistence.jdbc.Receipts;
import dunlin.service.Write;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

class InboxTest {
    private final AtomicLong term = new AtomicLong(1);
    private final List<ShardKey> woken = new ArrayList<>();
    private final List<Request> bounced = new ArrayList<>();
    private final Inbox inbox = new Inbox(new Authority(_ -> term.get(), () -> true), woken::add);

    @Test
    void requestsGatherWhileABatchIsUnderWay() {
        Request first = submit(put("a"));
        assertThat(inbox.take(KEY, 100)).containsExactly(first);
        List<Request> later = List.of(submit(put("b")), submit(put("c")));
        assertThat(inbox.take(KEY, 100)).isEmpty();
        assertThat(woken).hasSize(1);

        inbox.done(KEY, List.of());

        assertThat(woken).hasSize(2);
        assertThat(inbox.take(KEY, 100)).isEqualTo(later);
    }

    @Test
    void batchEndsAtItsLimitOfElementsAndAfterADrop() {
        List<Request> all =
                List.of(submit(put("a", "b")), submit(put("c")), submit(new Write.Drop()), submit(put("d")));

        assertThat(inbox.take(KEY, 2)).isEqualTo(all.subList(0, 1));
        inbox.done(KEY, List.of());
        assertThat(inbox.take(KEY, 100)).isEqualTo(all.subList(1, 3));
    }

    @Test
    void requestThatMayHaveBeenCommittedGoesAlone() {
        List<Request> all = List.of(submit(put("a")), submit(put("b")), submit(put("c")));
        all.get(1).setTicket(new Receipts.Ticket(1, 1));
        all.get(1).doubt();

        for (Request request : all) {
            assertThat(inbox.take(KEY, 100)).containsExactly(request);
            inbox.done(KEY, List.of());
        }
        assertThat(inbox.busy()).isEmpty();
    }

    @Test
    void requestsAreBouncedOnceTheirSlotHasLeft() {
        Request taken = submit(put("a"));
        List<Request> batch = inbox.take(KEY, 100);
        Request waiting = submit(put("b"));

        term.set(SlotOwnership.NONE);
        inbox.done(KEY, batch);

        assertThat(bounced).containsExactly(taken, waiting).noneMatch(Request::isDone);
        assertThat(inbox.busy()).isEmpty();
    }

    @Test
    void lostWakeUpIsRepeated() {
        submit(put("a"));

        inbox.wakeAll();

        assertThat(woken).hasSize(2);
    }

    private Request submit(Write<?> write) {
        Request request = Samples.request(new Call<>(write));
        inbox.submit(KEY, request.whenBounced(() -> bounced.add(request)));
        return request;
    }
}
