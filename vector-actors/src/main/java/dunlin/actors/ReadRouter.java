package dunlin.actors;

import dunlin.cluster.Peer;
import dunlin.cluster.Peers;
import dunlin.cluster.Placement;
import dunlin.cluster.Tenures;
import dunlin.cluster.Timings;
import dunlin.persistence.SetKey;
import dunlin.persistence.jdbc.Database;
import dunlin.persistence.store.SetStore;
import dunlin.wire.Operations;
import dunlin.wire.Values;
import dunlin.wire.proto.Wire;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** Takes a read to a node that may answer it, in one hop, and again if that node fails it. Any thread may call. */
final class ReadRouter {
    /** How long a replica has before the owner is asked as well. */
    static final Duration HEAD_START = Duration.ofMillis(500);

    private final LocalReads local;
    private final Tenures tenures;
    private final Placement placement;
    private final Peers peers;
    private final Holders holders;
    private final Batcher batcher;
    private final SetStore store;

    ReadRouter(Turn.Parts parts, LocalReads local, Placement placement, Peers peers, Holders holders) {
        tenures = parts.authority().tenures();
        batcher = parts.batcher();
        store = parts.store();
        this.local = local;
        this.placement = placement;
        this.peers = peers;
        this.holders = holders;
    }

    void send(SetKey key, Call<?> call, boolean anyCopy) {
        if (anyCopy) {
            toAnyCopy(key, call);
        } else {
            toOwner(key, call);
        }
    }

    /** The other node that a read would go to, if that is known without asking. */
    Optional<Peer> knownNode(SetKey key, boolean anyCopy) {
        if (tenures.holds(key.slot()) || (anyCopy && local.hasReplica(key))) {
            return Optional.empty();
        }
        Optional<Peer> replica = anyCopy ? holders.pick(key).getNow(Optional.empty()) : Optional.empty();
        return replica.or(() -> Optional.ofNullable(placement.owner(key.slot())));
    }

    /** For a node that {@link #knownNode} gave, and that did not answer. */
    void avoid(SetKey key, Peer node) {
        holders.avoid(key, node);
    }

    static Wire.Lookup encode(SetKey key, Call<?> call, boolean replicaWillDo) {
        return Wire.Lookup.newBuilder()
                .setKey(Values.encode(key))
                .setRead(Operations.encode(call.operation()))
                .setReplicaWillDo(replicaWillDo)
                .build();
    }

    private void toOwner(SetKey key, Call<?> call) {
        if (!local.fromOwnCopy(key, call)) {
            seekOwner(key, call, System.nanoTime());
        }
    }

    private void toAnyCopy(SetKey key, Call<?> call) {
        if (local.fromOwnCopy(key, call) || local.fromReplica(key, call)) {
            return;
        }
        var _ = holders.pick(key).thenAccept(replica -> {
            if (replica.isEmpty()) {
                toOwner(key, call);
                return;
            }
            var _ = ask(replica.get(), key, call, true)
                    .completeOnTimeout(false, HEAD_START.toMillis(), TimeUnit.MILLISECONDS)
                    .thenAccept(answered -> {
                        if (!answered) {
                            holders.avoid(key, replica.get());
                            toOwner(key, call);
                        }
                    });
        });
    }

    private void seekOwner(SetKey key, Call<?> call, long started) {
        int slot = key.slot();
        Peer owner = placement.owner(slot);
        Runnable again = () -> seekOwner(key, call, started);
        if (call.result().isDone()) {
            return;
        }
        if (System.nanoTime() - started > Timings.PATIENCE.toNanos()) {
            call.result().completeExceptionally(Refusals.noOwner());
        } else if (tenures.holds(slot)) {
            here(key, call, again);
        } else if (owner != null) {
            var _ = ask(owner, key, call, false).thenAccept(answered -> {
                if (!answered) {
                    placement.forget(slot, owner);
                    Forwarder.AFTER_A_MOMENT.execute(again);
                }
            });
        } else {
            var _ = placement.locate(slot).thenAccept(found -> {
                if (!found && batcher.isClosed()) {
                    call.result().completeExceptionally(Refusals.stopping());
                } else if (!found && store.isDatabaseAway()) {
                    call.result().completeExceptionally(Refusals.of(Database.awayFailure()));
                } else {
                    seekOwner(key, call, placement.isInLine(slot) ? System.nanoTime() : started);
                }
            });
        }
    }

    private <R> void here(SetKey key, Call<R> call, Runnable again) {
        Call<R> attempt = new Call<>(call.operation());
        local.asOwner(key, attempt);
        var _ = attempt.result().whenComplete((result, failure) -> {
            if (failure == null) {
                call.result().complete(result);
            } else if (NotOwner.caused(failure)) {
                Forwarder.AFTER_A_MOMENT.execute(again);
            } else {
                call.result().completeExceptionally(failure);
            }
        });
    }

    /** Tells whether the call got its answer. */
    private CompletableFuture<Boolean> ask(Peer node, SetKey key, Call<?> call, boolean replicaWillDo) {
        CompletableFuture<Boolean> answered = new CompletableFuture<>();
        var _ = peers.ask(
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
}
