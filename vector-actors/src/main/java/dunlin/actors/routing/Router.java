package dunlin.actors.routing;

import dunlin.actors.call.Call;
import dunlin.actors.call.Refusals;
import dunlin.actors.call.Request;
import dunlin.actors.call.Retry;
import dunlin.actors.call.Shards;
import dunlin.cluster.Peer;
import dunlin.cluster.placement.SlotLocator;
import dunlin.load.RequestScope;
import dunlin.persistence.ShardKey;
import dunlin.wire.Results;
import dunlin.wire.Values;
import dunlin.wire.proto.Wire;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.function.BiFunction;

/**
 * The shards of the whole cluster, as this node reaches them. A request goes to a node that may answer it, in one hop, and
 * again under the {@link Retry} policy if that node fails it.
 *
 * @param encoders encode the large requests
 */
public record Router(
        LocalShards local,
        SlotLocator locator,
        BiFunction<Peer, Wire.Request, CompletableFuture<Wire.Reply>> peers,
        ReplicaLocations replicas,
        Tickets tickets,
        Executor encoders,
        Retry firstTry)
        implements Shards {
    /** How long a replica has before another node is asked as well. */
    private static final long HEAD_START_MILLIS = 500;

    private static final int SMALL_BYTES = 64 << 10;

    /** Which copy is asked first, and which if that does not answer. */
    private enum Attempt {
        OWNER,
        REPLICA_THEN_OWNER,
        ANY_COPY
    }

    @Override
    public void write(ShardKey shard, Request request) {
        toOwner(shard, request, firstTry);
    }

    @Override
    public int pace(ShardKey shard) {
        return local.residents().pace(shard);
    }

    @Override
    public void read(ShardKey shard, Call<?> call, boolean anyCopy) {
        if (local.fromMemory(shard, call, anyCopy)) {
            return;
        }
        if (anyCopy) {
            var _ = replicas.pick(shard)
                    .thenAccept(replica -> replica.ifPresentOrElse(
                            node -> askFirst(node, List.of(new Lookup(shard, call)), Attempt.REPLICA_THEN_OWNER),
                            () -> read(shard, call, false)));
        } else {
            toOwner(shard, Request.lookup(call), firstTry);
        }
    }

    @Override
    public void readAll(List<Lookup> lookups, boolean anyCopy) {
        Map<ShardKey, Optional<Peer>> nodes = new HashMap<>();
        Map<Peer, List<Lookup>> remote = new HashMap<>();
        List<Lookup> rest = new ArrayList<>();
        for (Lookup lookup : lookups) {
            nodes.computeIfAbsent(lookup.shard(), shard -> knownNode(shard, anyCopy))
                    .map(node -> remote.computeIfAbsent(node, _ -> new ArrayList<>()))
                    .orElse(rest)
                    .add(lookup);
        }
        remote.forEach((node, group) -> askFirst(node, group, anyCopy ? Attempt.ANY_COPY : Attempt.OWNER));
        local.inParallel(
                rest.stream().<Call<?>>map(Lookup::call).toList(),
                i -> read(rest.get(i).shard(), rest.get(i).call(), anyCopy));
    }

    /** The other node that a read would go to, if that is known without asking. */
    private Optional<Peer> knownNode(ShardKey shard, boolean anyCopy) {
        if (local.holds(shard) || (anyCopy && local.hasReplica(shard))) {
            return Optional.empty();
        }
        Optional<Peer> replica = anyCopy ? replicas.pick(shard).getNow(Optional.empty()) : Optional.empty();
        return replica.or(() -> Optional.ofNullable(locator.owner(shard.slot())));
    }

    /** A read that the node does not answer goes on alone, to any copy or to the owner. */
    private void askFirst(Peer node, List<Lookup> lookups, Attempt attempt) {
        boolean anyCopy = attempt != Attempt.OWNER;
        CompletableFuture<?> answered = new RemoteReads(peers, node, anyCopy).ask(lookups);
        var _ = (anyCopy ? answered.copy().orTimeout(HEAD_START_MILLIS, TimeUnit.MILLISECONDS) : answered)
                .whenComplete((_, _) -> lookups.stream()
                        .filter(lookup -> !lookup.call().result().isDone())
                        .forEach(lookup -> {
                            replicas.avoid(lookup.shard(), node);
                            read(lookup.shard(), lookup.call(), attempt == Attempt.ANY_COPY);
                        }));
    }

    private void toOwner(ShardKey shard, Request request, Retry retry) {
        int slot = shard.slot();
        Peer owner = locator.owner(slot);
        if (request.isLookup) {
            request.calls().getFirst().endIfStopped();
        }
        if (request.isDone()) {
            return;
        }
        if (local.inbox().isClosed()) {
            request.giveUp(Refusals.stopping());
        } else if (!retry.isPrompt() && local.tables().database().isAway()) {
            request.giveUp(Refusals.databaseAway());
        } else if (local.holds(shard)) {
            local.asOwner(shard, request.whenBounced(() -> again(shard, request, retry)));
        } else if (owner != null) {
            var _ = (request.isLookup ? lookUp(owner, shard, request) : forward(owner, shard, request))
                    .whenComplete((_, _) -> {
                        if (!request.isDone()) {
                            locator.forget(slot, owner);
                            again(shard, request, retry);
                        }
                    });
        } else {
            var _ = locator.locate(slot)
                    .thenRun(() -> again(shard, request, locator.isInLine(slot) ? retry.renewed() : retry));
        }
    }

    private void again(ShardKey shard, Request request, Retry retry) {

        var _ = retry.again(Refusals::noOwner).whenComplete((next, tooLate) -> {
            if (tooLate == null) {
                toOwner(shard, request, next);
            } else {
                request.giveUp(Refusals.of(tooLate));
            }
        });
    }

    private CompletableFuture<?> lookUp(Peer owner, ShardKey shard, Request request) {
        return new RemoteReads(peers, owner, false)
                .ask(List.of(new Lookup(shard, request.calls().getFirst())));
    }

    /** A request whose answer is lost keeps its ticket, for whichever node owns the slot next, this one included. */
    private CompletableFuture<?> forward(Peer owner, ShardKey shard, Request request) {
        Executor thread = request.weight().bytes() > SMALL_BYTES ? encoders : Runnable::run;
        return CompletableFuture.supplyAsync(() -> encode(shard, request), thread)
                .whenComplete((_, unsent) -> {
                    if (unsent != null) {
                        request.fail(Refusals.of(unsent));
                    }
                })
                .thenCompose(message -> peers.apply(owner, message))
                .whenComplete((reply, lost) -> {
                    if (lost != null) {
                        request.doubt();
                    } else if (reply.hasResults()) {
                        List<Call<?>> calls = request.calls();
                        for (int i = 0; i < calls.size(); i++) {
                            receive(calls.get(i), reply.getResults().getResults(i));
                        }
                    }
                });
    }

    /** A read in a transaction cannot be asked again, so it is refused if its result finds no room. */
    private static void receive(Call<?> call, Wire.Result result) {
        RequestScope scope = call.scope();
        call.outcome(() -> {
                    if (scope != null && result.getElementsCount() > 0) {
                        scope.memory().add(Results.heapBytes(result));
                    }
                    return Results.decode(call.operation(), result);
                })
                .deliver();
    }

    private Wire.Request encode(ShardKey shard, Request request) {
        Wire.Batch.Builder batch = Wire.Batch.newBuilder()
                .setKey(Values.encode(shard))
                .setNumber(tickets.ticketOf(request).batch())
                .setRetry(request.isDoubtful());
        request.calls().forEach(call -> batch.addOperations(call.encode()));
        return Wire.Request.newBuilder().setBatch(batch).build();
    }
}
