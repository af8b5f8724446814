package dunlin.ops.command.cluster;

import com.fasterxml.jackson.databind.JsonNode;
import dunlin.ops.command.client.Api;
import dunlin.ops.command.client.ClientCommand;
import dunlin.ops.command.client.Report;
import dunlin.ops.command.client.SagaWatch;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "cancel", description = "Cancels a migration or a job that has not reached its cutover.")
public final class CancelCommand extends ClientCommand {
    @Parameters(paramLabel = "ID", description = "The migration or the job, as status gives it.")
    long id;

    @Option(names = "--job", description = "The ID is that of a rebuild or a copy, and not of a migration.")
    boolean job;

    @Override
    protected void run(Api api, Report out) {
        SagaWatch watch = job ? SagaWatch.JOBS : SagaWatch.MIGRATIONS;
        JsonNode ended = watch.untilEnded(api.send("DELETE", watch.pathOf(id), ""), api, out);
        out.line("%s %d was aborted: %s"
                .formatted(job ? "Job" : "Migration", id, ended.path("reason").asText()));
    }
}
