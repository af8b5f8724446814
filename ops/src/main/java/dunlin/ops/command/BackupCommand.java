package dunlin.ops.command;

import picocli.CommandLine.Command;

@Command(name = "backup")
final class BackupCommand extends ClientCommand {
    @Override
    void run(Api api, Report out) {
        throw new CommandFailure("not written yet");
    }
}
