package dunlin.actors;

import dunlin.cluster.Peer;
import dunlin.cluster.Peers;
import dunlin.persistence.SetKey;
import dunlin.wire.proto.Wire;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** Sends reads of several keys with one message to each node. A read that its node does not answer goes on alone. */
record FanOut(LocalReads local, ReadRouter router, Peers peers) {
    record Lookup(SetKey key, Call<?> call) {}

    void send(List<Lookup> lookups, boolean anyCopy) {
        Map<SetKey, Optional<Peer>> nodes = new HashMap<>();
        Map<Peer, List<Lookup>> remote = new HashMap<>();
        List<Runnable> rest = new ArrayList<>();
        for (Lookup lookup : lookups) {
            nodes.computeIfAbsent(lookup.key(), key -> router.knownNode(key, anyCopy))
                    .ifPresentOrElse(
                            node -> remote.computeIfAbsent(node, _ -> new ArrayList<>())
                                    .add(lookup),
                            () -> rest.add(() -> router.send(lookup.key(), lookup.call(), anyCopy)));
        }
        remote.forEach((node, group) -> ask(node, group, anyCopy));
        local.inParallel(rest);
    }

    private void ask(Peer node, List<Lookup> group, boolean anyCopy) {
        Wire.Lookups.Builder message = Wire.Lookups.newBuilder();
        group.forEach(lookup -> message.addLookups(ReadRouter.encode(lookup.key(), lookup.call(), anyCopy)));
        CompletableFuture<?> answered = peers.ask(
                        node, Wire.Request.newBuilder().setLookups(message).build())
                .thenAccept(reply -> {
                    List<Wire.Result> results = reply.getResults().getResultsList();
                    for (int i = 0; i < results.size(); i++) {
                        if (!results.get(i).getElsewhere()) {
                            group.get(i).call().deliver(results.get(i));
                        }
                    }
                });
        var _ = (anyCopy
                        ? answered.copy().orTimeout(ReadRouter.HEAD_START.toMillis(), TimeUnit.MILLISECONDS)
                        : answered)
                .whenComplete((_, _) -> group.stream()
                        .filter(lookup -> !lookup.call().result().isDone())
                        .forEach(lookup -> {
                            router.avoid(lookup.key(), node);
                            router.send(lookup.key(), lookup.call(), anyCopy);
                        }));
    }
}
