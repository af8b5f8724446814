package dunlin.ops.command;

import picocli.CommandLine.Command;

@Command(name = "export")
final class ExportCommand extends ClientCommand {
    @Override
    void run(Api api, Report out) {
        throw new CommandFailure("not written yet");
    }
}
