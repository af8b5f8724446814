package dunlin.actors;

import static java.util.Objects.requireNonNull;

import dunlin.cluster.Peer;
import dunlin.cluster.Peers;
import dunlin.cluster.Placement;
import dunlin.persistence.SetKey;
import dunlin.persistence.Threads;
import dunlin.persistence.copy.Pace;
import dunlin.persistence.jdbc.Receipts;
import dunlin.service.Refusal;
import dunlin.wire.Operations;
import dunlin.wire.Values;
import dunlin.wire.proto.Wire;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;

/**
 * Sends a key's waiting writes to the node that owns it, one batch at a time. A batch whose answer is lost goes back to
 * the head of its queue with the same ticket, for whichever node owns the slot next, this one included.
 */
final class Forwarder {
    /** Keeps a node that has just refused a slot from being asked in a tight loop. */
    static final Executor AFTER_A_MOMENT = CompletableFuture.delayedExecutor(20, TimeUnit.MILLISECONDS, Runnable::run);

    private final Batcher batcher;
    private final Placement placement;
    private final Peers peers;
    private final Tickets tickets;
    private final Executor threads = Threads.pool("forward", 2);

    Forwarder(Batcher batcher, Placement placement, Peers peers, Tickets tickets) {
        this.batcher = batcher;
        this.placement = placement;
        this.peers = peers;
        this.tickets = tickets;
    }

    void wake(SetKey key) {
        threads.execute(() -> forward(key));
    }

    private void forward(SetKey key) {
        List<Request> taken = batcher.take(key, Pace.FULL);
        if (taken.isEmpty()) {
            return;
        }
        taken.stream().filter(request -> !request.forwardable()).forEach(Request::bounce);
        List<Request> batch = taken.stream().filter(Request::forwardable).toList();
        Peer owner = placement.owner(key.slot());
        if (batch.isEmpty()) {
            batcher.done(key, batch);
        } else if (owner == null) {
            batcher.hold(key, batch);
            if (placement.isInLine(key.slot())) {
                batcher.renewPatience(key);
            }
            var _ = placement.locate(key.slot()).thenRun(() -> batcher.wake(key));
        } else {
            try {
                send(key, owner, batch);
            } catch (RuntimeException | OutOfMemoryError e) {
                Refusal refusal = Refusals.of(e);
                batch.forEach(request -> request.fail(refusal));
                batcher.done(key, List.of());
            }
        }
    }

    private void send(SetKey key, Peer owner, List<Request> batch) {
        Request merged = batch.getFirst().doubtful() ? batch.getFirst() : merge(batch);
        Wire.Batch.Builder message = Wire.Batch.newBuilder()
                .setKey(Values.encode(key))
                .setNumber(requireNonNull(merged.ticket()).batch())
                .setRetry(merged.doubtful());
        merged.calls().forEach(call -> message.addOperations(Operations.encode(call.operation())));
        var _ = peers.ask(owner, Wire.Request.newBuilder().setBatch(message).build())
                .whenComplete((reply, lost) -> {
                    if (lost == null && reply.hasResults()) {
                        merged.deliver(reply.getResults());
                        batcher.done(key, List.of());
                    } else {
                        placement.forget(key.slot(), owner);
                        batcher.hold(key, lost == null ? batch : List.of(merged.inDoubt()));
                        AFTER_A_MOMENT.execute(() -> batcher.wake(key));
                    }
                });
    }

    private Request merge(List<Request> batch) {
        Receipts.Ticket ticket = tickets.issue();
        List<Call<?>> calls =
                batch.stream().flatMap(request -> request.calls().stream()).toList();
        var _ = calls.getLast().result().whenComplete((_, _) -> tickets.close(ticket));
        return Request.of(calls).withTicket(ticket);
    }
}
