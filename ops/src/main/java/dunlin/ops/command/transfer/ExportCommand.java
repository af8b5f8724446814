package dunlin.ops.command.transfer;

import com.fasterxml.jackson.databind.JsonNode;
import dunlin.ops.command.client.CommandFailure;
import dunlin.ops.command.client.Report;
import dunlin.ops.transfer.Destination;
import dunlin.ops.transfer.WriteOptions;
import dunlin.ops.transfer.row.CarriedSettings;
import dunlin.ops.transfer.row.Notes;
import dunlin.ops.transfer.row.Row;
import java.io.IOException;
import java.util.Locale;
import java.util.OptionalDouble;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
        name = "export",
        abbreviateSynopsis = true,
        description = {
            "Writes a set to a file, from which import gives back the same set.",
            "The file's name chooses the format: .jsonl, .json, .csv, .tsv, .parquet, .npy, .fvecs, .bvecs, .fbin, .u8bin,"
                    + " .txt (GloVe) or .vec (word2vec), each also with .gz."
        })
public final class ExportCommand extends TransferCommand {
    @Parameters(index = "1", paramLabel = "FILE", description = "A file, or - for standard output.")
    String file = "";

    @Mixin
    WriteOptions options = new WriteOptions();

    @Override
    String file() {
        return file.equals("-") ? "standard output" : file;
    }

    @Override
    void transfer(RemoteSet remote, ProgressBar bar, Report out) throws IOException {
        var notes = new Notes(bar::note);
        try (var destination = new Destination(file, options, notes)) {
            JsonNode before = remote.find().orElseThrow(() -> new CommandFailure("there is no set " + remote));
            CarriedSettings settings = CarriedSettings.of(before);
            destination.start(settings);
            settings.projection().ifPresent(notes::say);
            if (before.hasNonNull("expiresAt")) {
                notes.say("The set expires at " + before.path("expiresAt").asText()
                        + ". The file does not say so; a backup would");
            }
            long count = 0;
            var elements = new Download(remote);
            for (Row row = elements.next(); row != null; row = elements.next()) {
                destination.write(row);
                count++;
                if (bar.isDue()) {
                    bar.show(
                            count,
                            OptionalDouble.of(
                                    count / Math.max(1, before.path("size").asDouble())));
                }
            }
            if (!remote.describe().path("sequence").equals(before.path("sequence"))) {
                notes.say("The set changed while it was read. Every element that it had throughout is in the file;"
                        + " backup copies a set as of one moment");
            }
            destination.finish();
            notes.finish();
            bar.close();
            String summary = String.format(
                    Locale.ROOT,
                    "Exported %s of %s to %s in %.1f s",
                    count(count, "element"),
                    remote,
                    file(),
                    bar.seconds());
            if (destination.takesStandardOutput()) {
                notes.say(summary);
            } else {
                out.line(summary);
            }
        }
    }
}
