package dunlin.node;

import dunlin.node.log.LogText;
import dunlin.node.settings.Addresses;
import dunlin.node.settings.Endpoint;
import dunlin.security.Gate;
import java.io.PrintStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The nodes of {@code ./dunlin cluster}, which start together or not at all, and stop together. */
final class LocalCluster {
    private final Path folder;
    private final List<ChildNode> nodes;
    private final Gate gate;
    private final PrintStream out;

    LocalCluster(Path folder, List<ChildNode.Plan> plans, Gate gate, PrintStream out) {
        this.gate = gate;
        this.folder = folder;
        this.nodes = plans.stream().map(plan -> new ChildNode(plan, out)).toList();
        this.out = out;
    }

    /** Gives the exit status once every node is gone, or throws the reason for which one did not start. */
    int run(CompletableFuture<Void> signal) {
        boolean clean = true;
        try {
            nodes.forEach(ChildNode::start);
            if (awaitStart(signal)) {
                announce();
                signal.join();
            }
        } finally {
            nodes.forEach(ChildNode::stop);
            for (ChildNode node : nodes) {
                clean &= node.awaitEnd();
            }
        }
        return clean ? 0 : 1;
    }

    /** False if the signal came first. */
    private boolean awaitStart(CompletableFuture<Void> signal) {
        var failure = CompletableFuture.anyOf(each(ChildNode::startFailure));
        try {
            CompletableFuture.anyOf(signal, failure, CompletableFuture.allOf(each(ChildNode::started)))
                    .join();
        } catch (CompletionException e) {
            // Ctrl-C reaches the nodes too, and ends one that is still starting.
            if (!signal.isDone()) {
                throw e.getCause() instanceof RuntimeException cause ? cause : e;
            }
        }
        return !signal.isDone();
    }

    private CompletableFuture<?>[] each(Function<ChildNode, CompletableFuture<?>> event) {
        return nodes.stream().map(event).toArray(CompletableFuture<?>[]::new);
    }

    private void announce() {
        List<List<String>> rows = new ArrayList<>();
        rows.add(List.of("Node", "PID", "RESP", "HTTP", "Management", "Cluster"));
        for (ChildNode node : nodes) {
            Addresses at = node.plan().addresses();
            rows.add(List.of(
                    node.plan().name(),
                    Long.toString(node.pid()),
                    address(gate.scheme("redis") + "://", at.resp()),
                    address(gate.scheme("http") + "://", at.http()),
                    address("http://", at.management()),
                    address("", at.cluster())));
        }
        String console = Banner.console(address(
                gate.scheme("http") + "://", nodes.getFirst().plan().addresses().http()));
        String text = "Dunlin %s is ready as a cluster of %d, with its data in %s\n%sThe console is at %s\n"
                .formatted(Version.NUMBER, nodes.size(), LogText.line(folder.toString()), table(rows), console);
        out.print(Banner.ofCluster(text, rows, console));
        out.flush();
    }

    private static String address(String scheme, Endpoint endpoint) {
        return scheme + endpoint.withPort(endpoint.address().getPort());
    }

    private static String table(List<List<String>> rows) {
        String format = IntStream.range(0, rows.getFirst().size())
                .map(column -> rows.stream()
                        .mapToInt(row -> row.get(column).length())
                        .max()
                        .orElseThrow())
                .mapToObj(width -> "  %-" + width + "s")
                .collect(Collectors.joining());
        return rows.stream()
                .map(row -> format.formatted(row.toArray()).stripTrailing() + "\n")
                .collect(Collectors.joining());
    }
}
