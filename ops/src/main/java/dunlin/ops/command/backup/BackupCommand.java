package dunlin.ops.command.backup;

import com.fasterxml.jackson.databind.JsonNode;
import dunlin.diskann.Bytes;
import dunlin.ops.backup.BackupFailure;
import dunlin.ops.backup.BackupWriter;
import dunlin.ops.command.client.Api;
import dunlin.ops.command.client.ClientCommand;
import dunlin.ops.command.client.CommandFailure;
import dunlin.ops.command.client.Report;
import dunlin.persistence.SetKey;
import java.util.Base64;
import java.util.function.Consumer;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
        name = "backup",
        description = {
            "Copies sets into a new folder, while the cluster serves.",
            "Each set is saved as it was at one moment. The read-only key will do."
        })
public final class BackupCommand extends ClientCommand {
    @Mixin
    SetChoice choice = new SetChoice();

    @Override
    protected void run(Api node, Report out) {
        SetChoice.Filter filter = choice.filter();
        SetProgress progress = new SetProgress(out);
        PatientApi api = new PatientApi(node, progress);
        // Listing twice finds a mistyped key before anything is written, and holds no list in memory.
        list(api, filter, _ -> progress.expect());
        filter.requireAllSeen("the cluster");
        try (BackupWriter backup = BackupWriter.start(choice.folder);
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
            for (String path = "/v1/sets?db=" + database; path != null; ) {
                JsonNode page = api.read(api.get(path));
                for (JsonNode set : page.path("sets")) {
                    SetKey key = new SetKey(database, nameOf(set.path("name")));
                    if (filter.takes(key)) {
                        action.accept(key);
                    }
                }
                path = page.path("next").textValue();
            }
        }
    }

    private static Bytes nameOf(JsonNode name) {
        return name.isTextual()
                ? Bytes.utf8(name.asText())
                : Bytes.wrap(Base64.getDecoder().decode(name.path("base64").asText()));
    }
}
