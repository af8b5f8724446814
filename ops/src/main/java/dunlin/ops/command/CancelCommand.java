package dunlin.ops.command;

import com.fasterxml.jackson.databind.JsonNode;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(name = "cancel", description = "Cancels a migration that has not reached its cutover.")
final class CancelCommand extends ClientCommand {
    @Parameters(paramLabel = "ID", description = "The migration, as move and status give it.")
    long id;

    @Override
    void run(Api api, Report out) {
        JsonNode move = watch(api.send("DELETE", MIGRATIONS + "/" + id, ""), api, out);
        out.line(
                "Migration %d was aborted: %s".formatted(id, move.path("reason").asText()));
    }
}
