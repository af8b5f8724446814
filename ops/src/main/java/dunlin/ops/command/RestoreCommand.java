package dunlin.ops.command;

import picocli.CommandLine.Command;

@Command(name = "restore")
final class RestoreCommand extends ClientCommand {
    @Override
    void run(Api api, Report out) {
        throw new CommandFailure("not written yet");
    }
}
