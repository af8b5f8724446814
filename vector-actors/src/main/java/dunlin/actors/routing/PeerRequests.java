package dunlin.actors.routing;

import dunlin.actors.call.Call;
import dunlin.actors.call.Refusals;
import dunlin.actors.call.Request;
import dunlin.actors.call.WriteBudget;
import dunlin.cluster.Peer;
import dunlin.cluster.Peers;
import dunlin.persistence.ShardKey;
import dunlin.persistence.jdbc.Receipts;
import dunlin.service.Futures;
import dunlin.service.Limits;
import dunlin.service.Refusal;
import dunlin.wire.Operations;
import dunlin.wire.Results;
import dunlin.wire.Values;
import dunlin.wire.proto.Wire;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** Runs the writes and reads that other nodes send. None travels further: it is answered here, or sent back. */
public record PeerRequests(LocalShards local, WriteBudget budget, Limits limits) {
    /** Stands for the results of a request that was bounced. */
    private static final Wire.Result BOUNCED =
            Wire.Result.newBuilder().setElsewhere(true).build();

    public void serveOn(Peers peers) {
        peers.serve(Wire.Request.KindCase.BATCH, (from, request) -> onBatch(from, request.getBatch()));
        peers.serve(Wire.Request.KindCase.LOOKUP, (_, request) -> onLookups(List.of(request.getLookup())));
        peers.serve(
                Wire.Request.KindCase.LOOKUPS,
                (_, all) -> onLookups(all.getLookups().getLookupsList()));
    }

    private CompletableFuture<Wire.Reply> onBatch(Peer from, Wire.Batch batch) {
        return run(batch.getOperationsList(), calls -> {
            Request request = Request.of(List.of(calls));
            request.setTicket(new Receipts.Ticket(from.id(), batch.getNumber()));
            if (batch.getRetry()) {
                request.doubt();
            }
            if (budget.admit(request)) {
                asOwner(Values.key(batch.getKey()), request);
            }
        });
    }

    private CompletableFuture<Wire.Reply> onLookups(List<Wire.Lookup> lookups) {
        var reads = lookups.stream().map(Wire.Lookup::getRead).toList();
        return run(reads, calls -> local.inParallel(calls.size(), i -> look(lookups.get(i), calls.get(i))));
    }

    private void look(Wire.Lookup lookup, Call<?> call) {
        ShardKey shard = Values.key(lookup.getKey());
        if (!local.fromMemory(shard, call, lookup.getReplicaWillDo())) {
            asOwner(shard, Request.lookup(call));
        }
    }

    private void asOwner(ShardKey shard, Request request) {
        local.asOwner(shard, request.whenBounced(() -> request.calls().forEach(call -> call.end(BOUNCED))));
    }

    private CompletableFuture<Wire.Reply> run(List<Wire.Operation> operations, Consumer<List<Call<?>>> start) {
        if (local.inbox().isClosed()) {
            return CompletableFuture.completedFuture(Values.ELSEWHERE);
        }
        List<Call<?>> calls = new ArrayList<>();
        try {
            operations.forEach(operation -> calls.add(new Call<>(Operations.decode(operation))));
        } catch (Refusal unknown) {
            return CompletableFuture.completedFuture(reply(Collections.nCopies(operations.size(), unknown)));
        }
        start.accept(calls);
        var results = calls.stream().map(Call::result).toList();
        return Futures.all(results)
                .handle((_, _) -> reply(results.stream().map(Call::valueOf).toList()));
    }

    /** What a stopping node can no longer do, the next owner can. */
    private boolean isForAnotherNode(Object outcome) {
        boolean unavailable = outcome instanceof Refusal refusal && refusal.kind() == Refusal.Kind.UNAVAILABLE;
        return BOUNCED.equals(outcome) || (unavailable && local.inbox().isClosed());
    }

    private Wire.Reply reply(List<?> outcomes) {
        if (outcomes.stream().allMatch(this::isForAnotherNode)) {
            return Values.ELSEWHERE;
        }
        Wire.Results.Builder results = Wire.Results.newBuilder();
        long bytes = 0;
        for (Object outcome : outcomes) {
            Wire.Result result = BOUNCED.equals(outcome) ? BOUNCED : Results.encode(outcome);
            bytes += result.getSerializedSize();
            if (result.getElementsCount() > 0 && bytes > limits.outputBytes()) {
                String reason = "the reply would be over the limit of " + limits.outputBytes() + " bytes";
                result = Results.encode(Refusals.tooLarge("count", reason));
            }
            results.addResults(result);
        }
        return Wire.Reply.newBuilder().setResults(results).build();
    }
}
