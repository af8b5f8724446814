package dunlin.actors.routing;

import dunlin.actors.call.Call;
import dunlin.actors.call.Refusals;
import dunlin.actors.call.Request;
import dunlin.cluster.Peer;
import dunlin.cluster.Peers;
import dunlin.load.Capacity;
import dunlin.load.RequestScope;
import dunlin.persistence.Pools;
import dunlin.persistence.ShardKey;
import dunlin.persistence.jdbc.Receipts;
import dunlin.service.Futures;
import dunlin.service.Limits;
import dunlin.service.Refusal;
import dunlin.wire.Results;
import dunlin.wire.Values;
import dunlin.wire.proto.Wire;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import java.util.function.Consumer;
import java.util.function.IntConsumer;

/** Runs the writes and reads that other nodes send. None travels further: it is answered here, or sent back. */
public final class PeerRequests {
    /** Stands for the results of a request that was bounced. */
    private static final Wire.Result BOUNCED =
            Wire.Result.newBuilder().setElsewhere(true).build();

    private final LocalShards local;
    private final Capacity capacity;
    private final Limits limits;

    /** The scopes of the lookups that are under way. */
    private final Map<Asked, RequestScope> scopes = new ConcurrentHashMap<>();

    /**
     * A cheap read runs on the peer thread that received it, unless that is the last free one. Otherwise a flood of them
     * would queue up unfairly, and ahead of writes and of the news that their clients have left.
     */
    private final Semaphore readingThreads = new Semaphore(Pools.PEER_THREADS - 1);

    private record Asked(long node, long number) {}

    public PeerRequests(LocalShards local, Capacity capacity, Limits limits) {
        this.local = local;
        this.capacity = capacity;
        this.limits = limits;
    }

    public void serveOn(Peers peers) {
        peers.serve(Wire.Request.KindCase.BATCH, (from, request) -> onBatch(from, request.getBatch()));
        peers.serve(
                Wire.Request.KindCase.LOOKUP,
                (from, one) -> onLookups(
                        from,
                        Wire.Lookups.newBuilder().addLookups(one.getLookup()).build()));
        peers.serve(Wire.Request.KindCase.LOOKUPS, (from, all) -> onLookups(from, all.getLookups()));
        peers.serve(Wire.Request.KindCase.SCOPE_CHANGED, (from, request) -> onChange(from, request.getScopeChanged()));
    }

    /** A batch has the transactions of many clients, so its reads get this node's own time limit. */
    private CompletableFuture<Wire.Reply> onBatch(Peer from, Wire.Batch batch) {
        return run(
                batch.getOperationsList(),
                capacity.openForPeer(capacity.newClient(), capacity.readTimeout()),
                Long.MAX_VALUE,
                calls -> {
                    Request request = Request.of(List.of(calls));
                    request.setTicket(new Receipts.Ticket(from.id(), batch.getNumber()));
                    if (batch.getRetry()) {
                        request.doubt();
                    }
                    if (request.reserve(capacity.heap())) {
                        asOwner(Values.key(batch.getKey()), request);
                    }
                });
    }

    private CompletableFuture<Wire.Reply> onLookups(Peer from, Wire.Lookups message) {
        List<Wire.Lookup> lookups = message.getLookupsList();
        var reads = lookups.stream().map(Wire.Lookup::getRead).toList();
        Consumer<List<Call<?>>> start = calls -> startLookups(calls, i -> look(lookups.get(i), calls.get(i)));
        Wire.Scope told = message.getScope();
        // Mixed with the node's id, so that clients of different nodes get different lines.
        long client = told.getClient() ^ Long.rotateLeft(from.id(), Integer.SIZE);
        if (!message.hasScope()) {
            return run(reads, capacity.openForPeer(client, capacity.readTimeout()), Long.MAX_VALUE, start);
        }
        RequestScope scope = capacity.openForPeer(client, Duration.ofMillis(told.getMillisLeft()));
        Asked asked = new Asked(from.id(), told.getNumber());
        scopes.put(asked, scope);
        follow(scope, told);
        CompletableFuture<Wire.Reply> reply = run(reads, scope, told.getRoom(), start);
        var _ = reply.whenComplete((_, _) -> scopes.remove(asked));
        return reply;
    }

    private void startLookups(List<Call<?>> calls, IntConsumer start) {
        if (!readingThreads.tryAcquire()) {
            local.inTurn(calls, start);
            return;
        }
        try {
            local.inParallel(calls, start);
        } finally {
            readingThreads.release();
        }
    }

    private CompletableFuture<Wire.Reply> onChange(Peer from, Wire.Scope told) {
        RequestScope scope = scopes.get(new Asked(from.id(), told.getNumber()));
        if (scope != null) {
            follow(scope, told);
        }
        return CompletableFuture.completedFuture(scope == null ? Values.ELSEWHERE : Values.DONE);
    }

    private static void follow(RequestScope scope, Wire.Scope told) {
        if (told.getMillisLeft() == 0) {
            scope.close();
        } else if (told.getHungUp()) {
            scope.hangUp();
        }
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

    /** Closes the scope once the reply has been handed over. */
    private CompletableFuture<Wire.Reply> run(
            List<Wire.Operation> operations, RequestScope scope, long room, Consumer<List<Call<?>>> start) {
        CompletableFuture<Wire.Reply> reply = new CompletableFuture<>();
        var _ = CompletableFuture.allOf()
                .thenCompose(_ -> outcomes(operations, scope, start))
                .thenApply(outcomes -> reply(outcomes, room))
                .whenComplete((answer, failure) -> {
                    try (scope) {
                        var _ = failure == null ? reply.complete(answer) : reply.completeExceptionally(failure);
                    }
                });
        return reply;
    }

    private CompletableFuture<List<?>> outcomes(
            List<Wire.Operation> operations, RequestScope scope, Consumer<List<Call<?>>> start) {
        if (local.inbox().isClosed()) {
            return CompletableFuture.completedFuture(List.of(BOUNCED));
        }
        List<Call<?>> calls = new ArrayList<>();
        try {
            operations.forEach(operation -> calls.add(Call.decode(operation, scope)));
        } catch (Refusal unknown) {
            return CompletableFuture.completedFuture(Collections.nCopies(operations.size(), unknown));
        }
        start.accept(calls);
        var results = calls.stream().map(Call::result).toList();
        return Futures.all(results)
                .handle((_, _) -> results.stream().map(Call::valueOf).toList());
    }

    /** What a stopping node can no longer do, the next owner can. */
    private boolean isForAnotherNode(Object outcome) {
        boolean unavailable = outcome instanceof Refusal refusal && refusal.kind() == Refusal.Kind.UNAVAILABLE;
        return BOUNCED.equals(outcome) || (unavailable && local.inbox().isClosed());
    }

    /** @param room the heap that the sender can spare for the results */
    private Wire.Reply reply(List<?> outcomes, long room) {
        if (outcomes.stream().allMatch(this::isForAnotherNode)) {
            return Values.ELSEWHERE;
        }
        Wire.Results.Builder results = Wire.Results.newBuilder();
        long bytes = 0;
        long roomLeft = room;
        for (Object outcome : outcomes) {
            Wire.Result result = BOUNCED.equals(outcome) ? BOUNCED : Results.encode(outcome);
            if (result.getElementsCount() > 0) {
                bytes += result.getSerializedSize();
                long needed = Results.heapBytes(result);
                if (bytes > limits.outputBytes()) {
                    String reason = "the reply would be over the limit of " + limits.outputBytes() + " bytes";
                    result = Results.encode(Refusals.tooLarge("count", reason));
                } else if (needed > roomLeft) {
                    result = Wire.Result.newBuilder().setRoomNeeded(needed).build();
                } else {
                    roomLeft -= needed;
                }
            }
            results.addResults(result);
        }
        return Wire.Reply.newBuilder().setResults(results).build();
    }
}
