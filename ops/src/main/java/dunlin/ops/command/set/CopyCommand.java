package dunlin.ops.command.set;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dunlin.ops.command.client.Api;
import dunlin.ops.command.client.Report;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "copy",
        description = {
            "Copies a set, as it is or as it was.",
            "The copy is independent, and its graph is not linked again. Ctrl-C ends the watching, not the job."
        })
public final class CopyCommand extends JobCommand {
    @Parameters(index = "1", paramLabel = "NEW", description = "The key of the copy.")
    String to = "";

    @Option(
            names = "--as-of",
            paramLabel = "TIME",
            description = "A moment in the set's history, such as 2030-01-31T09:30:00Z. Default: now.")
    @Nullable
    String asOf;

    @Option(names = "--replace", description = "Deletes a set that has the new key. Without it, that is an error.")
    boolean replace;

    @Override
    protected void run(Api api, Report out) {
        ObjectNode order =
                Api.JSON.createObjectNode().put("to", to).put("asOf", asOf).put("replace", replace);
        watch(send(api, "POST", "/copy", order), "copies " + set + " to " + to, api, out);
    }
}
