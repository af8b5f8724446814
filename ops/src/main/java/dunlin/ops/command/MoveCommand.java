package dunlin.ops.command;

import com.fasterxml.jackson.databind.JsonNode;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "move",
        description = {
            "Moves a set to a node, and keeps it there.",
            "The other sets of its slot go with it. Ctrl-C ends the watching, not the move."
        })
final class MoveCommand extends ClientCommand {
    @Parameters(index = "0", paramLabel = "SET", description = "The set's key.")
    String set = "";

    @Parameters(index = "1", paramLabel = "NODE", description = "The name of the node, as status lists it.")
    String node = "";

    @Option(names = "--db", paramLabel = "N", description = "The set's database. Default: 0.")
    int database;

    @Option(names = "--no-wait", description = "Returns once the move is queued.")
    boolean noWait;

    @Override
    void run(Api api, Report out) {
        JsonNode move = api.send(
                "POST",
                MIGRATIONS + "?db=" + database,
                Api.JSON.createObjectNode().put("set", set).put("to", node).toString());
        out.line("Migration %d moves slot %d from %s to %s"
                .formatted(
                        move.path("id").asLong(),
                        move.path("slot").asInt(),
                        move.path("from").asText(),
                        move.path("to").asText()));
        if (noWait) {
            return;
        }
        move = watch(move, api, out);
        if (move.path("state").asText().equals("aborted")) {
            throw new CommandFailure(
                    "the migration was aborted: " + move.path("reason").asText());
        }
        out.line("Done: the set is on " + move.path("to").asText());
    }
}
