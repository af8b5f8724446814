package dunlin.ops.metrics;

import dunlin.actors.StartedNode;
import dunlin.cluster.View;
import dunlin.wire.Values;
import dunlin.wire.proto.Wire;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** Gathers what every node's APIs have answered, so that any node can show the whole cluster's. */
public final class ClusterTraffic {
    private static final Duration PATIENCE = Duration.ofSeconds(1);
    private static final Wire.Request REQUEST =
            Wire.Request.newBuilder().setTraffic(Wire.None.getDefaultInstance()).build();

    private final StartedNode node;
    private final Metrics metrics;

    /** One node's totals since its start. */
    public record Report(String node, Wire.Traffic traffic) {
        /** Its error replies. A node of format 1 reports only the operations that its service refused. */
        public long errors() {
            return traffic.hasErrors()
                    ? traffic.getErrors()
                    : traffic.getSearch().getErrors()
                            + traffic.getRead().getErrors()
                            + traffic.getWrite().getErrors();
        }
    }

    public ClusterTraffic(StartedNode node, Metrics metrics) {
        this.node = node;
        this.metrics = metrics;
        node.membership().peers().serve(Wire.Request.KindCase.TRAFFIC, (_, _) -> own());
    }

    /** The upper bound of each bucket but the last. */
    public static List<Duration> bounds() {
        return Traffic.BOUNDS;
    }

    /** Leaves out the nodes that do not answer promptly. */
    public CompletableFuture<List<Report>> gather() {
        List<CompletableFuture<Optional<Report>>> answers = node.membership().view().nodes().stream()
                .filter(View.Node::member)
                .map(this::ask)
                .toList();
        return CompletableFuture.allOf(answers.toArray(CompletableFuture<?>[]::new))
                .thenApply(_ -> answers.stream()
                        .flatMap(answer -> answer.join().stream())
                        .toList());
    }

    private CompletableFuture<Optional<Report>> ask(View.Node other) {
        return node.membership()
                .peers()
                .ask(other.peer(), REQUEST)
                .exceptionally(_ -> Values.ELSEWHERE)
                .completeOnTimeout(Values.ELSEWHERE, PATIENCE.toMillis(), TimeUnit.MILLISECONDS)
                .thenApply(reply -> reply.hasTraffic()
                        ? Optional.of(new Report(other.name(), reply.getTraffic()))
                        : Optional.empty());
    }

    private CompletableFuture<Wire.Reply> own() {
        return CompletableFuture.completedFuture(
                Wire.Reply.newBuilder().setTraffic(metrics.traffic()).build());
    }
}
