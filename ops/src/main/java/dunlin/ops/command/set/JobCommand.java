package dunlin.ops.command.set;

import com.fasterxml.jackson.databind.JsonNode;
import dunlin.ops.command.client.Api;
import dunlin.ops.command.client.Report;
import dunlin.ops.command.client.SagaWatch;
import picocli.CommandLine.Option;

/** A command that starts a job, and watches it. */
abstract class JobCommand extends SetCommand {
    @Option(names = "--no-wait", description = "Returns once the job is queued.")
    boolean noWait;

    /** @param doing such as "rebuilds docs" */
    void watch(JsonNode job, String doing, Api api, Report out) {
        out.line("Job " + job.path("id").asLong() + " " + doing);
        if (!noWait) {
            SagaWatch.JOBS.untilDone(job, api, out);
            out.line("Done");
        }
    }
}
