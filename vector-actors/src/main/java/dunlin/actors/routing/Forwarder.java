package dunlin.actors.routing;

import static java.util.Objects.requireNonNull;

import dunlin.actors.call.Call;
import dunlin.actors.call.Refusals;
import dunlin.actors.call.Retry;
import dunlin.actors.shard.Batcher;
import dunlin.actors.shard.Request;
import dunlin.cluster.Peer;
import dunlin.cluster.SlotLocator;
import dunlin.persistence.SetKey;
import dunlin.persistence.copy.Pace;
import dunlin.persistence.jdbc.Receipts;
import dunlin.service.Refusal;
import dunlin.wire.Operations;
import dunlin.wire.Values;
import dunlin.wire.proto.Wire;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.BiFunction;

/**
 * Sends a key's waiting writes to the node that owns it, one batch at a time. A batch whose answer is lost goes back to
 * the head of its queue with the same ticket, for whichever node owns the slot next, this one included.
 */
public record Forwarder(
        Batcher batcher,
        SlotLocator locator,
        BiFunction<Peer, Wire.Request, CompletableFuture<Wire.Reply>> peers,
        Tickets tickets,
        Executor threads) {

    public void wake(SetKey key) {
        threads.execute(() -> forward(key));
    }

    private void forward(SetKey key) {
        List<Request> taken = batcher.take(key, Pace.FULL);
        if (taken.isEmpty()) {
            return;
        }
        taken.stream().filter(request -> !request.forwardable()).forEach(Request::bounce);
        List<Request> batch = taken.stream().filter(Request::forwardable).toList();
        Peer owner = locator.owner(key.slot());
        if (batch.isEmpty()) {
            batcher.done(key, batch);
        } else if (owner == null) {
            batcher.hold(key, batch);
            if (locator.isInLine(key.slot())) {
                batcher.renewPatience(key);
            }
            var _ = locator.locate(key.slot()).thenRun(() -> batcher.wake(key));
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
        var _ = peers.apply(owner, Wire.Request.newBuilder().setBatch(message).build())
                .whenComplete((reply, lost) -> {
                    if (lost == null && reply.hasResults()) {
                        merged.deliver(reply.getResults());
                        batcher.done(key, List.of());
                    } else {
                        locator.forget(key.slot(), owner);
                        Retry retry = batcher.hold(key, lost == null ? batch : List.of(merged.inDoubt()));
                        var _ = retry.pause().thenRun(() -> batcher.wake(key));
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
