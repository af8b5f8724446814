package dunlin.ops.command.cluster;

import com.fasterxml.jackson.databind.JsonNode;
import dunlin.ops.command.client.Api;
import dunlin.ops.command.client.ClientCommand;
import dunlin.ops.command.client.Report;
import dunlin.ops.command.client.SagaWatch;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import picocli.CommandLine.Command;

@Command(name = "status", description = "Lists the nodes, any trouble, and the migrations and jobs that are under way.")
public final class StatusCommand extends ClientCommand {
    @Override
    protected void run(Api api, Report out) {
        JsonNode cluster = api.get("/v1/cluster");
        List<List<String>> nodes = new ArrayList<>();
        nodes.add(List.of("NODE", "STATE", "VERSION", "ADDRESS", "SLOTS", "LOADED", "MEMORY"));
        cluster.path("nodes").forEach(node -> nodes.add(node(node)));
        cluster.path("lost").forEach(node -> nodes.add(lostNode(node)));
        out.table(nodes);
        out.line("");
        // A node of format 1 reports neither.
        if (cluster.has("troubles")) {
            printTroubles(cluster, out);
        }
        if (cluster.has("format")) {
            out.line(format(cluster.path("format")));
        }
        if (cluster.path("troubles").findValuesAsText("kind").contains("stalled-database")) {
            out.line("Rebalancing and migrations are not shown, because they are kept in the database");
        } else {
            printMoves(api, out);
            if (cluster.has("format")) {
                printJobs(api, out);
            }
        }
    }

    private static void printTroubles(JsonNode cluster, Report out) {
        JsonNode nodes = cluster.path("nodes");
        JsonNode troubles = cluster.path("troubles");
        out.line("Nodes up: %d of %d%s"
                .formatted(
                        Collections.frequency(nodes.findValuesAsText("state"), "up"),
                        nodes.size() + cluster.path("lost").size(),
                        troubles.isEmpty() ? ", and no trouble" : ""));
        troubles.forEach(
                trouble -> out.line("TROUBLE: " + trouble.path("detail").asText()));
    }

    private static void printMoves(Api api, Report out) {
        JsonNode settings = api.get("/v1/cluster/settings");
        out.line("Rebalancing is "
                + (!settings.path("rebalance").asBoolean()
                        ? "off"
                        : settings.hasNonNull("rebalancePaused")
                                ? "paused, because "
                                        + settings.path("rebalancePaused").asText()
                                : "on"));
        JsonNode moves =
                api.get(SagaWatch.MIGRATIONS.path + "?active=true&limit=1024").path("migrations");
        if (moves.isEmpty()) {
            out.line("No migration is under way");
        } else {
            out.line("");
            out.table(
                    List.of("MIGRATION", "SLOT", "FROM", "TO", "CAUSE", "PROGRESS"),
                    moves.valueStream(),
                    StatusCommand::move);
        }
    }

    private static void printJobs(Api api, Report out) {
        JsonNode jobs = api.get(SagaWatch.JOBS.path + "?active=true&limit=1024").path("jobs");
        if (!jobs.isEmpty()) {
            out.line("");
            out.table(
                    List.of("JOB", "KIND", "SET", "TO", "PROGRESS"),
                    jobs.valueStream(),
                    job -> List.of(
                            job.path("id").asText(),
                            job.path("kind").asText(),
                            Report.name(job.path("set")),
                            Report.name(job.path("to")),
                            SagaWatch.JOBS.progressOf(job)));
        }
    }

    private static String format(JsonNode format) {
        List<String> awaited =
                format.path("waitingFor").valueStream().map(JsonNode::asText).toList();
        String line = "The cluster has format " + format.path("version");
        return awaited.isEmpty()
                ? line
                : "%s, and waits for %s before it rises to %s"
                        .formatted(line, String.join(", ", awaited), format.path("newest"));
    }

    private static List<String> node(JsonNode node) {
        String state = node.path("state").asText()
                + (node.path("draining").asBoolean() ? ", draining" : "")
                + (node.path("coordinator").asBoolean() ? ", coordinator" : "");
        return List.of(
                node.path("name").asText(),
                state,
                node.path("version").asText(),
                node.path("address").asText(),
                node.path("slots").asText(),
                node.path("loadedSets").asText(),
                Report.size(node.path("memoryBytes")) + " of " + Report.size(node.path("memoryBudget")));
    }

    private static List<String> lostNode(JsonNode node) {
        return List.of(
                node.path("name").asText(), "lost since " + node.path("since").asText(), "", "", "", "", "");
    }

    private static List<String> move(JsonNode move) {
        return Stream.concat(
                        Stream.of("id", "slot", "from", "to", "cause")
                                .map(field -> move.path(field).asText()),
                        Stream.of(SagaWatch.MIGRATIONS.progressOf(move)))
                .toList();
    }
}
