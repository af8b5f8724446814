package dunlin.actors.routing;

import dunlin.actors.call.Refusals;
import dunlin.actors.call.Shards;
import dunlin.cluster.Peer;
import dunlin.load.RequestScope;
import dunlin.service.Futures;
import dunlin.wire.Results;
import dunlin.wire.Values;
import dunlin.wire.proto.Wire;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BiFunction;

/**
 * Asks another node for some reads of one request. That node is told the request's deadline and client, and hears when
 * the client leaves. It sends large results only once there is room for them here.
 */
record RemoteReads(
        BiFunction<Peer, Wire.Request, CompletableFuture<Wire.Reply>> peers, Peer node, boolean replicaWillDo) {
    /** Results up to this size come unasked, and reserve when they arrive. */
    private static final long FIRST_ROOM = 4 << 20;

    private static final Executor A_SECOND_LATER = CompletableFuture.delayedExecutor(1, TimeUnit.SECONDS);

    /** Ends the calls that the node answers. */
    CompletableFuture<Void> ask(List<Shards.Lookup> lookups) {
        return ask(lookups, 0);
    }

    /** @param reserved what the scope holds for the results already */
    private CompletableFuture<Void> ask(List<Shards.Lookup> lookups, long reserved) {
        Wire.Lookups.Builder message = Wire.Lookups.newBuilder();
        for (Shards.Lookup lookup : lookups) {
            message.addLookupsBuilder()
                    .setKey(Values.encode(lookup.shard()))
                    .setRead(lookup.call().encode())
                    .setReplicaWillDo(replicaWillDo);
        }
        RequestScope scope = lookups.getFirst().call().scope();
        long number = ThreadLocalRandom.current().nextLong();
        if (scope != null) {
            message.setScope(encode(scope, number).setRoom(Math.max(FIRST_ROOM, reserved)));
        }
        var reply =
                peers.apply(node, Wire.Request.newBuilder().setLookups(message).build());
        // The listeners hold only this flag, since the scope may outlive the reply by long.
        AtomicBoolean answered = new AtomicBoolean();
        if (scope != null) {
            var _ = scope.whenHungUp().thenRun(() -> tell(scope, number, answered));
            var _ = scope.whenStopped().thenRun(() -> tell(scope, number, answered));
        }
        return reply.whenComplete((_, lost) -> {
                    answered.set(true);
                    if (scope != null && lost != null) {
                        scope.memory().release(reserved);
                    }
                })
                .thenCompose(answer -> receive(lookups, answer.getResults().getResultsList(), reserved));
    }

    /** Says it again until the node has heard or answered, since this message may get there before the lookups do. */
    private void tell(RequestScope scope, long number, AtomicBoolean answered) {
        if (!answered.get()) {
            var _ = peers.apply(
                            node,
                            Wire.Request.newBuilder()
                                    .setScopeChanged(encode(scope, number))
                                    .build())
                    .thenAccept(reply -> {
                        if (!reply.hasDone()) {
                            A_SECOND_LATER.execute(() -> tell(scope, number, answered));
                        }
                    });
        }
    }

    private CompletableFuture<Void> receive(List<Shards.Lookup> lookups, List<Wire.Result> results, long reserved) {
        RequestScope scope = lookups.getFirst().call().scope();
        List<CompletableFuture<?>> again = new ArrayList<>();
        long spare = reserved;
        for (int i = 0; i < results.size(); i++) {
            Shards.Lookup lookup = lookups.get(i);
            Wire.Result result = results.get(i);
            if (result.getElsewhere()) {
                continue;
            }
            long bytes = Math.max(result.getRoomNeeded(), Results.heapBytes(result));
            if (scope == null || (result.getRoomNeeded() == 0 && scope.memory().tryAdd(Math.max(0, bytes - spare)))) {
                spare = Math.max(0, spare - bytes);
                lookup.call().outcome(result).deliver();
            } else {
                scope.memory().release(spare);
                spare = 0;
                // With some to spare, since the set may change meanwhile.
                again.add(askWithRoom(lookup, scope, bytes + bytes / 16));
            }
        }
        if (scope != null && spare > 0) {
            scope.memory().release(spare);
        }
        return Futures.all(again);
    }

    private CompletableFuture<?> askWithRoom(Shards.Lookup lookup, RequestScope scope, long bytes) {
        return scope.whenReserved(bytes)
                .whenComplete((_, refused) -> {
                    if (refused != null) {
                        lookup.call().end(Refusals.of(refused));
                    }
                })
                .thenCompose(_ -> ask(List.of(lookup), bytes));
    }

    private static Wire.Scope.Builder encode(RequestScope scope, long number) {
        return Wire.Scope.newBuilder()
                .setNumber(number)
                .setClient(scope.client())
                .setHungUp(scope.isHungUp())
                // The other node's time runs out a little later, so that the error is this one's.
                .setMillisLeft(
                        scope.isStopped() ? 0 : Math.max(0, scope.timeLeft().toMillis()) + 100);
    }
}
