package dunlin.ops.trouble;

import dunlin.cluster.Peers;
import dunlin.cluster.View;
import dunlin.wire.Values;
import dunlin.wire.proto.Wire;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Tells the other nodes this one's symptoms, and keeps theirs. It goes past the database, which may be the trouble. A
 * healthy node sends nothing, and a node of format 1 neither sends nor reads them. Any thread may call.
 */
final class SymptomExchange {
    /** The message that ends a trouble may be lost, so a report holds only while it is repeated. */
    private static final Duration LIFETIME = Duration.ofSeconds(5);

    private final Peers peers;
    private final Map<Long, Report> reports = new ConcurrentHashMap<>();

    private record Report(Wire.Symptoms symptoms, long heardAt) {}

    SymptomExchange(Peers peers) {
        this.peers = peers;
        peers.serve(Wire.Request.KindCase.SYMPTOMS, (from, request) -> {
            keep(from.id(), request.getSymptoms());
            return CompletableFuture.completedFuture(Values.DONE);
        });
    }

    /** To be called once a second. */
    void share(Wire.Symptoms own, View view) {
        long self = peers.self().id();
        boolean wasIll = reports.containsKey(self);
        keep(self, own);
        if (wasIll || reports.containsKey(self)) {
            Wire.Request news = Wire.Request.newBuilder().setSymptoms(own).build();
            view.nodes().stream()
                    .filter(node -> node.member() && node.id() != self)
                    .forEach(node -> peers.tell(node.peer(), news));
        }
        reports.values().removeIf(report -> System.nanoTime() - report.heardAt() > LIFETIME.toNanos());
    }

    /** By the name of each node that has any. */
    Map<String, Wire.Symptoms> among(View view) {
        Map<String, Wire.Symptoms> named = new HashMap<>();
        reports.forEach((id, report) -> view.node(id).ifPresent(node -> named.put(node.name(), report.symptoms())));
        return named;
    }

    private void keep(long node, Wire.Symptoms symptoms) {
        if (symptoms.equals(Wire.Symptoms.getDefaultInstance())) {
            reports.remove(node);
        } else {
            reports.put(node, new Report(symptoms, System.nanoTime()));
        }
    }
}
