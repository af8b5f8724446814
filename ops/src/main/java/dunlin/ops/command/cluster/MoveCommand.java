package dunlin.ops.command.cluster;

import com.fasterxml.jackson.databind.JsonNode;
import dunlin.ops.command.client.Api;
import dunlin.ops.command.client.ClientCommand;
import dunlin.ops.command.client.Report;
import dunlin.ops.command.client.SagaWatch;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "move",
        description = {
            "Moves a set to a node, and keeps it there.",
            "The other sets of its slot go with it, and a partitioned set takes a slot for each partition. Ctrl-C ends the watching, not the move."
        })
public final class MoveCommand extends ClientCommand {
    @Parameters(index = "0", paramLabel = "SET", description = "The set's key.")
    String set = "";

    @Parameters(index = "1", paramLabel = "NODE", description = "The name of the node, as status lists it.")
    String node = "";

    @Option(names = "--db", paramLabel = "N", description = "The set's database. Default: 0.")
    int database;

    @Option(names = "--partition", paramLabel = "N", description = "Moves only this partition, counted from 0.")
    @Nullable
    Integer partition;

    @Option(names = "--no-wait", description = "Returns once the move is queued.")
    boolean noWait;

    @Override
    protected void run(Api api, Report out) {
        JsonNode first = api.send(
                "POST",
                SagaWatch.MIGRATIONS.path + "?db=" + database,
                Api.JSON
                        .createObjectNode()
                        .put("set", set)
                        .put("partition", partition)
                        .put("to", node)
                        .toString());
        List<JsonNode> moves = new ArrayList<>(List.of(first));
        first.path("others").forEach(id -> moves.add(api.poll(SagaWatch.MIGRATIONS.pathOf(id.asLong()))));
        for (JsonNode move : moves) {
            out.line("Migration %d moves slot %d from %s to %s"
                    .formatted(
                            move.path("id").asLong(),
                            move.path("slot").asInt(),
                            move.path("from").asText(),
                            move.path("to").asText()));
        }
        if (noWait) {
            return;
        }
        moves.forEach(move -> SagaWatch.MIGRATIONS.untilDone(move, api, out));
        out.line("Done: the " + (partition == null ? "set" : "partition") + " is on "
                + first.path("to").asText());
    }
}
