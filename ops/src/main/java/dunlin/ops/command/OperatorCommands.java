package dunlin.ops.command;

import dunlin.ops.command.backup.BackupCommand;
import dunlin.ops.command.backup.RestoreCommand;
import dunlin.ops.command.client.ClientCommand;
import dunlin.ops.command.cluster.CancelCommand;
import dunlin.ops.command.cluster.DrainCommand;
import dunlin.ops.command.cluster.ForgetCommand;
import dunlin.ops.command.cluster.MoveCommand;
import dunlin.ops.command.cluster.StatusCommand;
import dunlin.ops.command.set.AliasCommand;
import dunlin.ops.command.set.ConfigureCommand;
import dunlin.ops.command.set.CopyCommand;
import dunlin.ops.command.set.KeyCommand;
import dunlin.ops.command.set.RebuildCommand;
import dunlin.ops.command.set.RenameCommand;
import dunlin.ops.command.transfer.ExportCommand;
import dunlin.ops.command.transfer.ImportCommand;
import java.util.List;
import java.util.Map;

/** The list of the operator's commands. */
public final class OperatorCommands {
    private OperatorCommands() {}

    /** One of each, in the order of the help. */
    public static List<ClientCommand> all(Map<String, String> environment) {
        List<ClientCommand> commands = List.of(
                new ImportCommand(),
                new ExportCommand(),
                new BackupCommand(),
                new RestoreCommand(),
                new RenameCommand(),
                new CopyCommand(),
                new RebuildCommand(),
                new ConfigureCommand(),
                new AliasCommand(),
                new KeyCommand(),
                new StatusCommand(),
                new MoveCommand(),
                new CancelCommand(),
                new DrainCommand(),
                new ForgetCommand());
        commands.forEach(command -> command.useKeyFrom(environment));
        return commands;
    }
}
