package dunlin.ops.command.set;

import dunlin.ops.command.client.Api;
import dunlin.ops.command.client.Report;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "rename",
        description = {"Renames a set.", "It copies no data, and the set's aliases and history follow it."})
public final class RenameCommand extends SetCommand {
    @Parameters(index = "1", paramLabel = "NEW", description = "The new key.")
    String to = "";

    @Option(names = "--replace", description = "Deletes a set that has the new key. Without it, that is an error.")
    boolean replace;

    @Override
    protected void run(Api api, Report out) {
        var _ = send(
                api,
                "POST",
                "/rename",
                Api.JSON.createObjectNode().put("to", to).put("replace", replace));
        out.line("Renamed " + set + " to " + to);
    }
}
