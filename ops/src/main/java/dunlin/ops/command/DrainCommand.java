package dunlin.ops.command;

import com.fasterxml.jackson.databind.JsonNode;
import java.time.Duration;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "drain",
        description = {
            "Moves every set and replica off a node.",
            "It goes on serving clients, and stays empty until --undo. Ctrl-C ends the watching, not the drain."
        })
final class DrainCommand extends ClientCommand {
    /** A node offers a slot again after 15 seconds, so by now every other has refused or failed twice. */
    private static final Duration STUCK = Duration.ofSeconds(30);

    @Parameters(paramLabel = "NODE", description = "The name of the node, as status lists it.")
    String node = "";

    @Option(names = "--undo", description = "Lets the node take sets again.")
    boolean undo;

    @Option(names = "--no-wait", description = "Returns once the drain has begun.")
    boolean noWait;

    @Override
    void run(Api api, Report out) {
        api.send(undo ? "DELETE" : "POST", "/v1/cluster/nodes/" + Api.segment(node) + "/drain", "");
        out.line(node + (undo ? " takes sets again" : " is draining"));
        if (!undo && !noWait) {
            awaitEmpty(api, out);
            out.line("Done: " + node + " is empty");
        }
    }

    private void awaitEmpty(Api api, Report out) {
        long busyAt = System.nanoTime();
        for (boolean began = false; ; ) {
            JsonNode state = api.poll("/v1/cluster")
                    .path("nodes")
                    .valueStream()
                    .filter(each -> each.path("name").asText().equals(node))
                    .findFirst()
                    .orElseThrow(() -> new CommandFailure(node + " has left the cluster"));
            List<JsonNode> moves = api.poll(MIGRATIONS + "?active=true&limit=1024")
                    .path("migrations")
                    .valueStream()
                    .filter(move -> move.path("from").asText().equals(node))
                    .toList();
            boolean draining = state.path("draining").asBoolean();
            if (began && !draining) {
                throw new CommandFailure("the drain was undone");
            }
            began = draining;
            int slots = state.path("slots").asInt();
            if (draining && slots == 0 && state.path("loadedSets").asInt() == 0 && moves.isEmpty()) {
                return;
            }
            busyAt = moves.isEmpty() ? busyAt : System.nanoTime();
            if (System.nanoTime() - busyAt > STUCK.toNanos()) {
                throw new CommandFailure("no node takes the last %d slots; the log of %s says why, and it keeps trying"
                        .formatted(slots, node));
            }
            out.progress(
                    "draining",
                    "  %d slots and %d loaded sets left%s"
                            .formatted(
                                    slots,
                                    state.path("loadedSets").asInt(),
                                    moves.isEmpty()
                                            ? ""
                                            : "; slot "
                                                    + moves.getLast()
                                                            .path("slot")
                                                            .asInt() + " is " + Report.progressOf(moves.getLast())));
        }
    }
}
