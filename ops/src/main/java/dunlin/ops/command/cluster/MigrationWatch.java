package dunlin.ops.command.cluster;

import com.fasterxml.jackson.databind.JsonNode;
import dunlin.ops.command.client.Api;
import dunlin.ops.command.client.Report;

/** Follows one migration through the HTTP API. */
final class MigrationWatch {
    static final String MIGRATIONS = "/v1/cluster/migrations";

    private MigrationWatch() {}

    /** Prints a migration's progress until it has ended, and gives its last description. */
    static JsonNode untilEnded(JsonNode first, Api api, Report out) {
        JsonNode move = first;
        while (!move.path("state").asText().matches("done|aborted")) {
            out.progress(move.path("state").asText(), "  " + Report.progressOf(move));
            move = api.poll(MIGRATIONS + "/" + move.path("id").asLong());
        }
        return move;
    }
}
