package dunlin.ops.command.cluster;

import com.fasterxml.jackson.databind.JsonNode;
import dunlin.ops.command.client.Api;
import dunlin.ops.command.client.ClientCommand;
import dunlin.ops.command.client.Report;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(name = "cancel", description = "Cancels a migration that has not reached its cutover.")
public final class CancelCommand extends ClientCommand {
    @Parameters(paramLabel = "ID", description = "The migration, as move and status give it.")
    long id;

    @Override
    protected void run(Api api, Report out) {
        JsonNode move =
                MigrationWatch.untilEnded(api.send("DELETE", MigrationWatch.MIGRATIONS + "/" + id, ""), api, out);
        out.line(
                "Migration %d was aborted: %s".formatted(id, move.path("reason").asText()));
    }
}
