package dunlin.actors.call;

import static dunlin.actors.Samples.put;
import static org.assertj.core.api.Assertions.assertThat;

import dunlin.actors.Samples;
import dunlin.load.HeapBudget;
import dunlin.persistence.jdbc.Receipts;
import dunlin.service.Refusal;
import dunlin.service.Write;
import java.time.Duration;
import java.util.List;
import java.util.OptionalLong;
import org.junit.jupiter.api.Test;

class RequestTest {
    private static final Refusal FULL = new Refusal(Refusal.Kind.OUT_OF_MEMORY, null, "full");

    private final Call<?> add = new Call<>(put("a"));
    private final Call<?> removeBesideAdd = new Call<>(new Write.Remove(List.of(), OptionalLong.empty()));
    private final Call<?> remove = new Call<>(new Write.Remove(List.of(), OptionalLong.empty()));
    private final Request request = Request.of(List.of(List.of(removeBesideAdd, add), List.of(remove)));

    @Test
    void lackOfRoomFailsWholeTransactionsAndLeavesTheOthers() {
        request.fail(FULL, calls -> Weight.of(calls).needsRoom());

        assertThat(removeBesideAdd.result()).isCompletedExceptionally();
        assertThat(request.calls()).containsExactly(remove);
        assertThat(request.weight().needsRoom()).isFalse();
        assertThat(request.ended).isNotDone();
    }

    @Test
    void requestThatMayHaveBeenCommittedFailsAsOneWithAnUnknownOutcome() {
        request.setTicket(new Receipts.Ticket(1, 1));
        request.doubt();

        request.fail(FULL, calls -> Weight.of(calls).needsRoom());

        assertThat(Samples.refusal(remove.result())).isEqualTo(Refusal.Kind.OUTCOME_UNKNOWN);
        assertThat(request.ended).isCompleted();
    }

    @Test
    void requestHoldsItsPartOfTheHeapUntilItEnds() {
        HeapBudget budget = new HeapBudget(Weight.heapBytes(request.calls()), Duration.ZERO);
        Call<?> late = new Call<>(put("b"));
        assertThat(request.reserve(budget)).isTrue();

        assertThat(Samples.request(late).reserve(budget)).isFalse();
        assertThat(Samples.refusal(late.result())).isEqualTo(Refusal.Kind.UNAVAILABLE);
        request.fail(FULL);
        assertThat(budget.used()).isZero();
    }
}
