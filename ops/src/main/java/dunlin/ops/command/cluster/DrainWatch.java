package dunlin.ops.command.cluster;

import com.fasterxml.jackson.databind.JsonNode;
import dunlin.ops.command.client.Api;
import dunlin.ops.command.client.CommandFailure;
import dunlin.ops.command.client.Report;
import dunlin.ops.command.client.SagaWatch;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Prints the progress of a drain, and gives up on one that gets nowhere. The node itself keeps trying. */
final class DrainWatch {
    /** A node offers a slot again after 15 seconds, so by now every other has refused it twice. */
    private static final Duration STUCK = Duration.ofSeconds(30);

    private static final int MOST_ABORTS_OF_A_SLOT = 3;

    private final String node;
    private final Api api;
    private final Report out;
    private final Map<Integer, Integer> aborts = new HashMap<>();
    private List<JsonNode> moves = List.of();
    private long busyAt = System.nanoTime();
    private boolean began;

    DrainWatch(String node, Api api, Report out) {
        this.node = node;
        this.api = api;
        this.out = out;
    }

    void awaitEmpty() {
        while (true) {
            JsonNode cluster = api.poll("/v1/cluster");
            JsonNode state = nodeIn(cluster);
            Optional<String> obstacle = obstacleIn(cluster);
            readMoves();
            int slots = state.path("slots").asInt();
            int sets = state.path("loadedSets").asInt();
            if (began && slots == 0 && sets == 0 && moves.isEmpty()) {
                return;
            }
            String left = "  %d slots and %d loaded sets left".formatted(slots, sets);
            if (!moves.isEmpty()) {
                busyAt = System.nanoTime();
                left += "; slot %d is %s"
                        .formatted(
                                moves.getLast().path("slot").asInt(), SagaWatch.MIGRATIONS.progressOf(moves.getLast()));
            } else if (System.nanoTime() - busyAt > STUCK.toNanos()) {
                // A node of format 1 reports no obstacle.
                String unknown = "no node takes the last %d slots, and the log of %s says why".formatted(slots, node);
                throw new CommandFailure(obstacle.orElse(unknown) + "; it keeps trying");
            }
            out.progress(
                    "draining", left + obstacle.map(reason -> "; " + reason).orElse(""));
        }
    }

    private Optional<String> obstacleIn(JsonNode cluster) {
        return cluster.path("troubles")
                .valueStream()
                .filter(trouble -> trouble.path("kind").asText().equals("stuck-drain")
                        && trouble.path("node").asText().equals(node))
                .map(trouble -> trouble.path("detail").asText())
                .findFirst();
    }

    private JsonNode nodeIn(JsonNode cluster) {
        JsonNode state = cluster.path("nodes")
                .valueStream()
                .filter(each -> each.path("name").asText().equals(node))
                .findFirst()
                .orElseThrow(() -> new CommandFailure(node + " has left the cluster"));
        boolean draining = state.path("draining").asBoolean();
        if (began && !draining) {
            throw new CommandFailure("the drain was undone");
        }
        began = draining;
        return state;
    }

    private void readMoves() {
        List<JsonNode> before = moves;
        moves = api.poll(SagaWatch.MIGRATIONS.path + "?active=true&limit=1024")
                .path("migrations")
                .valueStream()
                .filter(move -> move.path("from").asText().equals(node))
                .toList();
        List<JsonNode> ids = moves.stream().map(move -> move.path("id")).toList();
        before.stream()
                .map(move -> move.path("id"))
                .filter(id -> !ids.contains(id))
                .forEach(id -> noteEnd(api.poll(SagaWatch.MIGRATIONS.path + "/" + id.asLong(), Duration.ZERO)));
    }

    private void noteEnd(JsonNode move) {
        if (move.path("state").asText().equals("aborted")) {
            int slot = move.path("slot").asInt();
            String news = "slot %d did not move to %s: %s"
                    .formatted(
                            slot, move.path("to").asText(), move.path("reason").asText());
            if (aborts.merge(slot, 1, Integer::sum) >= MOST_ABORTS_OF_A_SLOT) {
                throw new CommandFailure(news + "; " + node + " keeps trying");
            }
            out.line("  " + news);
        }
    }
}
