package dunlin.actors.call;

import dunlin.load.HeapBudget;
import dunlin.load.Reservation;
import dunlin.persistence.jdbc.Receipts;
import dunlin.service.Futures;
import dunlin.service.Refusal;
import dunlin.service.Write;
import dunlin.wire.proto.Wire;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Calls that travel together, and run in order with nothing in between. It belongs to one thread at a time. */
public final class Request {
    /** Whether it is one read that need not keep its place among writes, and so may be answered from memory. */
    public final boolean isLookup;

    /** Completes once all calls have ended. It fails only by {@link #giveUp}. */
    public final CompletableFuture<Void> ended = new CompletableFuture<>();

    private List<List<Call<?>>> transactions;
    private List<Call<?>> calls;
    private Weight weight;
    private Receipts.@Nullable Ticket ticket;
    private boolean doubtful;
    private Runnable onBounce = () -> {};

    private Request(List<List<Call<?>>> transactions, boolean isLookup) {
        this.isLookup = isLookup;
        hold(transactions);
        var _ = Futures.all(calls.stream().map(Call::result).toList()).handle((_, _) -> ended.complete(null));
    }

    public static Request of(List<List<Call<?>>> transactions) {
        return new Request(transactions, false);
    }

    public static Request lookup(Call<?> read) {
        return new Request(List.of(List.of(read)), true);
    }

    /** Reserves the heap that it takes until it has ended, or else fails it. */
    public boolean reserve(HeapBudget budget) {
        Reservation memory = budget.open(0);
        try {
            memory.add(Weight.heapBytes(calls));
        } catch (Refusal refusal) {
            fail(refusal);
            return false;
        }
        var _ = ended.whenComplete((_, _) -> memory.close());
        return true;
    }

    /** Unlike {@link #ended}, this never lags behind the calls. */
    public boolean isDone() {
        return calls.stream().allMatch(call -> call.result().isDone());
    }

    public List<Call<?>> calls() {
        return calls;
    }

    public Weight weight() {
        return weight;
    }

    /** Null until it has been sent from node to node. */
    public Receipts.@Nullable Ticket ticket() {
        return ticket;
    }

    public void setTicket(Receipts.Ticket newTicket) {
        ticket = newTicket;
    }

    /** Whether it may have been committed already, under its ticket. */
    public boolean isDoubtful() {
        return doubtful;
    }

    /** With a ticket it is one transaction from now on, since one receipt may stand for it. */
    public void doubt() {
        doubtful = ticket != null;
        transactions = doubtful ? List.of(calls) : transactions;
    }

    /** Says what {@link #bounce} is to do. */
    public Request whenBounced(Runnable action) {
        onBounce = action;
        return this;
    }

    /** Hands it back to its sender with nothing done, because this node cannot act as its owner just now. */
    public void bounce() {
        onBounce.run();
    }

    /** What another node, or a receipt, says of its calls. */
    public List<Call.Outcome> outcomes(Wire.Results results) {
        return IntStream.range(0, calls.size())
                .mapToObj(i -> calls.get(i).outcome(results.getResults(i)))
                .toList();
    }

    /** Fails it because its shard cannot be reached, which then holds for what waits behind it too. */
    public void giveUp(Refusal refusal) {
        ended.completeExceptionally(refusal);
        fail(refusal);
    }

    public void fail(Refusal refusal) {
        fail(refusal, _ -> true);
    }

    /** Fails some of its transactions, and keeps the others. */
    public void fail(Refusal refusal, Predicate<List<Call<?>>> which) {
        boolean writes = calls.stream().anyMatch(call -> call.operation() instanceof Write);
        Refusal told = doubtful && writes ? Refusals.unanswered(refusal) : refusal;
        List<List<Call<?>>> failed = transactions.stream().filter(which).toList();
        hold(transactions.stream().filter(which.negate()).toList());
        failed.forEach(transaction -> transaction.forEach(call -> call.end(told)));
    }

    private void hold(List<List<Call<?>>> held) {
        transactions = held;
        calls = held.size() == 1
                ? held.getFirst()
                : held.stream().flatMap(List::stream).toList();
        weight = Weight.of(calls);
    }
}
