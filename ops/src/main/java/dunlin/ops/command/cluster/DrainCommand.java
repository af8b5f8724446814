package dunlin.ops.command.cluster;

import dunlin.ops.command.client.Api;
import dunlin.ops.command.client.ClientCommand;
import dunlin.ops.command.client.Report;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "drain",
        description = {
            "Moves every set and replica off a node.",
            "It goes on serving clients, and stays empty until --undo. Ctrl-C ends the watching, not the drain."
        })
public final class DrainCommand extends ClientCommand {
    @Parameters(paramLabel = "NODE", description = "The name of the node, as status lists it.")
    String node = "";

    @Option(names = "--undo", description = "Lets the node take sets again.")
    boolean undo;

    @Option(names = "--no-wait", description = "Returns once the drain has begun.")
    boolean noWait;

    @Override
    protected void run(Api api, Report out) {
        api.send(undo ? "DELETE" : "POST", "/v1/cluster/nodes/" + Api.segment(node) + "/drain", "");
        out.line(node + (undo ? " takes sets again" : " is draining"));
        if (!undo && !noWait) {
            new DrainWatch(node, api, out).awaitEmpty();
            out.line("Done: " + node + " is empty");
        }
    }
}
