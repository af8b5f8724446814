package dunlin.actors.routing;

import static java.util.Objects.requireNonNull;

import dunlin.actors.call.Call;
import dunlin.actors.residency.Authority;
import dunlin.actors.shard.Batcher;
import dunlin.actors.shard.NotOwner;
import dunlin.actors.shard.Request;
import dunlin.cluster.Peer;
import dunlin.cluster.Peers;
import dunlin.persistence.SetKey;
import dunlin.persistence.jdbc.Receipts;
import dunlin.service.Futures;
import dunlin.service.Limits;
import dunlin.service.Misrouted;
import dunlin.service.Refusal;
import dunlin.wire.Operations;
import dunlin.wire.Results;
import dunlin.wire.Values;
import dunlin.wire.proto.Wire;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** Runs the writes and reads that other nodes send. None travels further: it is answered here, or sent back. */
public record PeerRequests(Batcher batcher, LocalReads reads, Authority authority, Limits limits) {

    public void serveOn(Peers peers) {
        peers.serve(Wire.Request.KindCase.BATCH, (from, request) -> onBatch(from, request.getBatch()));
        peers.serve(Wire.Request.KindCase.LOOKUP, (_, request) -> onLookup(request.getLookup()));
        peers.serve(
                Wire.Request.KindCase.LOOKUPS,
                (_, request) -> onLookups(request.getLookups().getLookupsList()));
    }

    private CompletableFuture<Wire.Reply> onBatch(Peer from, Wire.Batch batch) {
        SetKey key = Values.key(batch.getKey());
        return run(batch.getOperationsList(), calls -> {
            Request request = Request.forThisNode(calls).withTicket(new Receipts.Ticket(from.id(), batch.getNumber()));
            if (authority.holds(key.slot())) {
                batcher.submit(key, batch.getRetry() ? request.inDoubt() : request);
            } else {
                request.bounce();
            }
        });
    }

    private CompletableFuture<Wire.Reply> onLookup(Wire.Lookup lookup) {
        return run(List.of(lookup.getRead()), calls -> look(lookup, calls.getFirst()));
    }

    private CompletableFuture<Wire.Reply> onLookups(List<Wire.Lookup> lookups) {
        return run(
                lookups.stream().map(Wire.Lookup::getRead).toList(),
                calls -> reads.inParallel(IntStream.range(0, calls.size())
                        .<Runnable>mapToObj(i -> () -> look(lookups.get(i), calls.get(i)))
                        .toList()));
    }

    private void look(Wire.Lookup lookup, Call<?> call) {
        SetKey key = Values.key(lookup.getKey());
        if (!lookup.getReplicaWillDo() || !reads.fromReplica(key, call)) {
            reads.asOwner(key, call);
        }
    }

    private CompletableFuture<Wire.Reply> run(List<Wire.Operation> operations, Consumer<List<Call<?>>> start) {
        if (batcher.isClosed()) {
            return CompletableFuture.completedFuture(Values.ELSEWHERE);
        }
        List<Call<?>> calls;
        try {
            calls = operations.stream()
                    .map(Operations::decode)
                    .<Call<?>>map(Call::new)
                    .toList();
        } catch (Refusal unknown) {
            return CompletableFuture.completedFuture(reply(Collections.nCopies(operations.size(), unknown)));
        }
        start.accept(calls);
        return Futures.all(calls.stream().map(Call::result).toList())
                .handle((_, _) -> calls.stream().allMatch(this::isForAnotherNode)
                        ? Values.ELSEWHERE
                        : reply(calls.stream().map(PeerRequests::outcome).toList()));
    }

    /** What a stopping node can no longer do, the next owner can. */
    private boolean isForAnotherNode(Call<?> call) {
        if (!call.result().isCompletedExceptionally()) {
            return false;
        }
        Throwable failure = call.result().exceptionNow();
        return NotOwner.caused(failure)
                || (batcher.isClosed()
                        && call.misrouting().isEmpty()
                        && Refusal.of(failure).kind() == Refusal.Kind.UNAVAILABLE);
    }

    private Wire.Reply reply(List<?> outcomes) {
        Wire.Results.Builder results = Wire.Results.newBuilder();
        long bytes = 0;
        for (Object outcome : outcomes) {
            Wire.Result result = outcome instanceof NotOwner
                    ? Wire.Result.newBuilder().setElsewhere(true).build()
                    : Results.encode(outcome);
            bytes += result.getSerializedSize();
            results.addResults(
                    result.getElementsCount() == 0 || bytes <= limits.outputBytes()
                            ? result
                            : Results.encode(new Refusal(
                                    Refusal.Kind.TOO_LARGE,
                                    "count",
                                    "the reply would be over the limit of " + limits.outputBytes() + " bytes")));
        }
        return Wire.Reply.newBuilder().setResults(results).build();
    }

    private static Object outcome(Call<?> call) {
        if (!call.result().isCompletedExceptionally()) {
            return requireNonNull(call.result().join());
        }
        Throwable failure = call.result().exceptionNow();
        return failure instanceof Misrouted || failure instanceof NotOwner ? failure : Refusal.of(failure);
    }
}
