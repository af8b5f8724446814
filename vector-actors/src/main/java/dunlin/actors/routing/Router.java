package dunlin.actors.routing;

import dunlin.actors.call.Call;
import dunlin.actors.call.Refusals;
import dunlin.actors.call.Request;
import dunlin.actors.call.Retry;
import dunlin.actors.call.Shards;
import dunlin.cluster.Peer;
import dunlin.cluster.placement.SlotLocator;
import dunlin.persistence.ShardKey;
import dunlin.wire.Operations;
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
                            node -> askFirst(node, List.of(new Lookup(shard, call)), true, false),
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
        remote.forEach((node, group) -> askFirst(node, group, anyCopy, anyCopy));
        local.inParallel(rest.size(), i -> read(rest.get(i).shard(), rest.get(i).call(), anyCopy));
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
    private void askFirst(Peer node, List<Lookup> lookups, boolean anyCopy, boolean thenAnyCopy) {
        CompletableFuture<?> answered = ask(node, lookups, anyCopy);
        var _ = (anyCopy ? answered.copy().orTimeout(HEAD_START_MILLIS, TimeUnit.MILLISECONDS) : answered)
                .whenComplete((_, _) -> lookups.stream()
                        .filter(lookup -> !lookup.call().result().isDone())
                        .forEach(lookup -> {
                            replicas.avoid(lookup.shard(), node);
                            read(lookup.shard(), lookup.call(), thenAnyCopy);
                        }));
    }

    private void toOwner(ShardKey shard, Request request, Retry retry) {
        int slot = shard.slot();
        Peer owner = locator.owner(slot);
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
            List<Lookup> first = List.of(new Lookup(shard, request.calls().getFirst()));
            var _ = (request.isLookup ? ask(owner, first, false) : forward(owner, shard, request))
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

    /** Ends the calls that the node answers. */
    private CompletableFuture<?> ask(Peer node, List<Lookup> lookups, boolean replicaWillDo) {
        Wire.Request.Builder message = Wire.Request.newBuilder();
        for (Lookup lookup : lookups) {
            message.getLookupsBuilder()
                    .addLookupsBuilder()
                    .setKey(Values.encode(lookup.shard()))
                    .setRead(Operations.encode(lookup.call().operation()))
                    .setReplicaWillDo(replicaWillDo);
        }
        return peers.apply(node, message.build()).thenAccept(reply -> {
            List<Wire.Result> results = reply.getResults().getResultsList();
            for (int i = 0; i < results.size(); i++) {
                if (!results.get(i).getElsewhere()) {
                    lookups.get(i).call().outcome(results.get(i)).deliver();
                }
            }
        });
    }

    /** A request whose answer is lost keeps its ticket, for whichever node owns the slot next, this one included. */
    private CompletableFuture<?> forward(Peer owner, ShardKey shard, Request request) {
        Executor thread = request.weight().bytes() > SMALL_BYTES ? encoders : Runnable::run;
        return CompletableFuture.supplyAsync(() -> encode(shard, request), thread)
                .whenComplete((_, unsent) ->
                        Optional.ofNullable(unsent).map(Refusals::of).ifPresent(request::fail))
                .thenCompose(message -> peers.apply(owner, message))
                .whenComplete((reply, lost) -> {
                    if (lost != null) {
                        request.doubt();
                    } else if (reply.hasResults()) {
                        request.outcomes(reply.getResults()).forEach(Call.Outcome::deliver);
                    }
                });
    }

    private Wire.Request encode(ShardKey shard, Request request) {
        Wire.Batch.Builder batch = Wire.Batch.newBuilder()
                .setKey(Values.encode(shard))
                .setNumber(tickets.ticketOf(request).batch())
                .setRetry(request.isDoubtful());
        request.calls().forEach(call -> batch.addOperations(Operations.encode(call.operation())));
        return Wire.Request.newBuilder().setBatch(batch).build();
    }
}
