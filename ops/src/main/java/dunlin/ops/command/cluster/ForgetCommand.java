package dunlin.ops.command.cluster;

import dunlin.ops.command.client.Api;
import dunlin.ops.command.client.ClientCommand;
import dunlin.ops.command.client.Report;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(name = "forget", description = "Forgets a lost node that will not come back.")
public final class ForgetCommand extends ClientCommand {
    @Parameters(paramLabel = "NODE", description = "The name of the node, as status lists it.")
    String node = "";

    @Override
    protected void run(Api api, Report out) {
        api.send("DELETE", "/v1/cluster/nodes/" + Api.segment(node), "");
        out.line(node + " is forgotten");
    }
}
