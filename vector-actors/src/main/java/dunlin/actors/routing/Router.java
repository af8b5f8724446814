package dunlin.actors.routing;

import dunlin.actors.call.Call;
import dunlin.actors.call.Refusals;
import dunlin.actors.call.Retry;
import dunlin.actors.call.Shards;
import dunlin.actors.residency.Authority;
import dunlin.actors.shard.Batcher;
import dunlin.actors.shard.NotOwner;
import dunlin.actors.shard.Request;
import dunlin.cluster.Peer;
import dunlin.cluster.SlotLocator;
import dunlin.persistence.SetKey;
import dunlin.persistence.jdbc.Database;
import dunlin.persistence.store.SetStore;
import dunlin.wire.Operations;
import dunlin.wire.Values;
import dunlin.wire.proto.Wire;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.BiFunction;

/**
 * The shards of the whole cluster, as this node reaches them. A read goes to a node that may answer it, in one hop, and again
 * if that node fails it. A write goes into the {@link Batcher}, from which its entity or the {@link Forwarder} takes it.
 */
public record Router(
        LocalReads local,
        Batcher batcher,
        Authority authority,
        SlotLocator locator,
        BiFunction<Peer, Wire.Request, CompletableFuture<Wire.Reply>> peers,
        ReplicaLocations replicas,
        SetStore store,
        Retry firstTry)
        implements Shards {
    /** How long a replica has before the owner is asked as well. */
    private static final Duration HEAD_START = Duration.ofMillis(500);

    @Override
    public void write(SetKey shard, List<Call<?>> calls) {
        batcher.submit(shard, Request.of(calls));
    }

    @Override
    public void read(SetKey shard, Call<?> call, boolean anyCopy) {
        if (anyCopy) {
            toAnyCopy(shard, call);
        } else {
            toOwner(shard, call);
        }
    }

    @Override
    public void readAll(List<Lookup> lookups, boolean anyCopy) {
        Map<SetKey, Optional<Peer>> nodes = new HashMap<>();
        Map<Peer, List<Lookup>> remote = new HashMap<>();
        List<Runnable> rest = new ArrayList<>();
        for (Lookup lookup : lookups) {
            nodes.computeIfAbsent(lookup.shard(), key -> knownNode(key, anyCopy))
                    .ifPresentOrElse(
                            node -> remote.computeIfAbsent(node, _ -> new ArrayList<>())
                                    .add(lookup),
                            () -> rest.add(() -> read(lookup.shard(), lookup.call(), anyCopy)));
        }
        remote.forEach((node, group) -> askAll(node, group, anyCopy));
        local.inParallel(rest);
    }

    /** A read that its node does not answer goes on alone. */
    private void askAll(Peer node, List<Lookup> group, boolean anyCopy) {
        Wire.Lookups.Builder message = Wire.Lookups.newBuilder();
        group.forEach(lookup -> message.addLookups(encode(lookup.shard(), lookup.call(), anyCopy)));
        CompletableFuture<?> answered = peers.apply(
                        node, Wire.Request.newBuilder().setLookups(message).build())
                .thenAccept(reply -> {
                    List<Wire.Result> results = reply.getResults().getResultsList();
                    for (int i = 0; i < results.size(); i++) {
                        if (!results.get(i).getElsewhere()) {
                            group.get(i).call().deliver(results.get(i));
                        }
                    }
                });
        var _ = (anyCopy ? answered.copy().orTimeout(HEAD_START.toMillis(), TimeUnit.MILLISECONDS) : answered)
                .whenComplete((_, _) -> group.stream()
                        .filter(lookup -> !lookup.call().result().isDone())
                        .forEach(lookup -> {
                            replicas.avoid(lookup.shard(), node);
                            read(lookup.shard(), lookup.call(), anyCopy);
                        }));
    }

    /** The other node that a read would go to, if that is known without asking. */
    private Optional<Peer> knownNode(SetKey key, boolean anyCopy) {
        if (authority.holds(key.slot()) || (anyCopy && local.hasReplica(key))) {
            return Optional.empty();
        }
        Optional<Peer> replica = anyCopy ? replicas.pick(key).getNow(Optional.empty()) : Optional.empty();
        return replica.or(() -> Optional.ofNullable(locator.owner(key.slot())));
    }

    private void toOwner(SetKey key, Call<?> call) {
        if (!local.fromOwnCopy(key, call)) {
            seekOwner(key, call, firstTry);
        }
    }

    private void toAnyCopy(SetKey key, Call<?> call) {
        if (local.fromOwnCopy(key, call) || local.fromReplica(key, call)) {
            return;
        }
        var _ = replicas.pick(key).thenAccept(replica -> {
            if (replica.isEmpty()) {
                toOwner(key, call);
                return;
            }
            var _ = ask(replica.get(), key, call, true)
                    .completeOnTimeout(false, HEAD_START.toMillis(), TimeUnit.MILLISECONDS)
                    .thenAccept(answered -> {
                        if (!answered) {
                            replicas.avoid(key, replica.get());
                            toOwner(key, call);
                        }
                    });
        });
    }

    private void seekOwner(SetKey key, Call<?> call, Retry retry) {
        int slot = key.slot();
        Peer owner = locator.owner(slot);
        if (call.result().isDone()) {
            return;
        }
        if (authority.holds(slot)) {
            here(key, call, retry);
        } else if (owner != null) {
            var _ = ask(owner, key, call, false).thenAccept(answered -> {
                if (!answered) {
                    locator.forget(slot, owner);
                    seekAgain(key, call, retry);
                }
            });
        } else {
            var _ = locator.locate(slot).thenAccept(found -> {
                if (!found && batcher.isClosed()) {
                    call.result().completeExceptionally(Refusals.stopping());
                } else if (!found && store.isDatabaseAway()) {
                    call.result().completeExceptionally(Refusals.of(Database.awayFailure()));
                } else {
                    seekAgain(key, call, locator.isInLine(slot) ? retry.renewed() : retry);
                }
            });
        }
    }

    private void seekAgain(SetKey key, Call<?> call, Retry retry) {
        var _ = retry.again(Refusals::noOwner).whenComplete((next, tooLate) -> {
            if (tooLate == null) {
                seekOwner(key, call, next);
            } else {
                call.result().completeExceptionally(tooLate);
            }
        });
    }

    private <R> void here(SetKey key, Call<R> call, Retry retry) {
        Call<R> attempt = new Call<>(call.operation());
        local.asOwner(key, attempt);
        var _ = attempt.result().whenComplete((result, failure) -> {
            if (failure == null) {
                call.result().complete(result);
            } else if (NotOwner.caused(failure)) {
                seekAgain(key, call, retry);
            } else {
                call.result().completeExceptionally(failure);
            }
        });
    }

    /** Tells whether the call got its answer. */
    private CompletableFuture<Boolean> ask(Peer node, SetKey key, Call<?> call, boolean replicaWillDo) {
        CompletableFuture<Boolean> answered = new CompletableFuture<>();
        var _ = peers.apply(
                        node,
                        Wire.Request.newBuilder()
                                .setLookup(encode(key, call, replicaWillDo))
                                .build())
                .whenComplete((reply, lost) -> {
                    if (lost == null && reply.hasResults()) {
                        call.deliver(reply.getResults().getResults(0));
                    }
                    answered.complete(call.result().isDone());
                });
        return answered;
    }

    private static Wire.Lookup encode(SetKey key, Call<?> call, boolean replicaWillDo) {
        return Wire.Lookup.newBuilder()
                .setKey(Values.encode(key))
                .setRead(Operations.encode(call.operation()))
                .setReplicaWillDo(replicaWillDo)
                .build();
    }
}
