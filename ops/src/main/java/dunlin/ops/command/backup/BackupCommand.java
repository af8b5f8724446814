package dunlin.ops.command.backup;

import dunlin.ops.backup.BackupFailure;
import dunlin.ops.backup.BackupWriter;
import dunlin.ops.backup.Extras;
import dunlin.ops.command.client.Api;
import dunlin.ops.command.client.ClientCommand;
import dunlin.ops.command.client.CommandFailure;
import dunlin.ops.command.client.Report;
import dunlin.persistence.SetKey;
import java.util.function.Consumer;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
        name = "backup",
        description = {
            "Copies sets and their aliases into a new folder, while the cluster serves.",
            "Each set is saved as it was at one moment. The read-only key will do, but only an admin key also saves the stored keys."
        })
public final class BackupCommand extends ClientCommand {
    @Mixin
    SetChoice choice = new SetChoice();

    @Override
    protected void run(Api node, Report out) {
        SetChoice.Filter filter = choice.filter();
        SetProgress progress = new SetProgress(out);
        PatientApi api = new PatientApi(node, progress);
        Extras extras = new ExtrasTransfer(api, out).read(filter);
        // Listing twice finds a mistyped key before anything is written, and holds no list in memory.
        list(api, filter, _ -> progress.expect());
        filter.requireAllSeen("the cluster");
        try (BackupWriter backup = BackupWriter.start(choice.folder, extras);
                SetCrew crew = new SetCrew(choice.parallel)) {
            SetBackup sets = new SetBackup(api, backup, progress);
            list(api, filter, key -> crew.start(key, () -> sets.save(key)));
            crew.finish();
            backup.finish();
        } catch (BackupFailure e) {
            throw new CommandFailure(String.valueOf(e.getMessage()));
        }
        out.line("Backed up " + progress.summary() + " to " + choice.folder);
    }

    private static void list(PatientApi api, SetChoice.Filter filter, Consumer<SetKey> action) {
        for (int database : filter.databases) {
            api.forEach("/v1/sets?db=" + database, "sets", set -> {
                SetKey key = new SetKey(database, Api.nameOf(set.path("name")));
                if (filter.takes(key)) {
                    action.accept(key);
                }
            });
        }
    }
}
