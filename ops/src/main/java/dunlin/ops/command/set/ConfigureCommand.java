package dunlin.ops.command.set;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dunlin.ops.command.client.Api;
import dunlin.ops.command.client.Report;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(name = "configure", description = "Changes those of a set's settings that need no rebuild, and shows them.")
public final class ConfigureCommand extends SetCommand {
    @Option(
            names = "--history-seconds",
            paramLabel = "N",
            description = "Keeps its past for so long, for copy --as-of. 0 deletes its past.")
    @Nullable
    Long historySeconds;

    @Option(names = "--replicas", paramLabel = "N", description = "Copies of the set besides its owner's.")
    @Nullable
    Integer replicas;

    @Override
    protected void run(Api api, Report out) {
        ObjectNode change = withoutNulls(Api.JSON
                .createObjectNode()
                .put("historySeconds", historySeconds)
                .put("replicas", replicas));
        JsonNode settings = send(api, "PATCH", "", change);
        out.line("Replicas: " + settings.path("wantedReplicas").asInt());
        out.line("Seconds of history: " + settings.path("historySeconds").asLong());
    }
}
