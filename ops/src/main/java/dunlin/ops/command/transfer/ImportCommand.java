package dunlin.ops.command.transfer;

import com.fasterxml.jackson.databind.JsonNode;
import dunlin.ops.command.client.CommandFailure;
import dunlin.ops.command.client.Report;
import dunlin.ops.transfer.ElementRows;
import dunlin.ops.transfer.Sources;
import dunlin.ops.transfer.redis.RedisAddress;
import dunlin.ops.transfer.redis.RedisRows;
import dunlin.ops.transfer.row.CarriedSettings;
import dunlin.ops.transfer.row.Notes;
import dunlin.ops.transfer.row.ReadOptions;
import dunlin.ops.transfer.row.Row;
import dunlin.ops.transfer.row.RowSource;
import dunlin.ops.transfer.row.TransferFailure;
import java.io.IOException;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "import",
        abbreviateSynopsis = true,
        description = {
            "Loads a file of vectors into a set, or copies a set from a running Redis.",
            "Reads JSON Lines, JSON, CSV, TSV, Parquet, .npy, .npz, HDF5, .fvecs, .fbin and their kin, GloVe and word2vec,"
                    + " gzipped or not. A row replaces the element with its id, so an import that stopped can be run again."
        })
public final class ImportCommand extends TransferCommand {
    @Parameters(
            index = "1",
            paramLabel = "FILE",
            description =
                    "A file, a folder of Parquet files, - for standard input, or redis://HOST:PORT/DB (rediss:// for TLS).")
    String file = "";

    @Mixin
    ReadOptions options = new ReadOptions();

    @Option(names = "--first-id", paramLabel = "N", description = "Numbers rows without ids from N. Default: 0.")
    long firstId;

    @Option(names = "--source-key", paramLabel = "KEY", description = "The set's key in Redis. Default: SET.")
    @Nullable
    String sourceKey;

    @Option(
            names = "--source-password",
            paramLabel = "PASSWORD",
            description = "Of that Redis. Prefer DUNLIN_SOURCE_PASSWORD, since other users can see a command line.")
    @Nullable
    String sourcePassword;

    @Mixin
    SetFlags settings = new SetFlags();

    @Override
    String file() {
        return RedisAddress.isUrl(file) ? "the source" : file;
    }

    @Override
    void transfer(RemoteSet remote, ProgressBar bar, Report out) throws IOException {
        var notes = new Notes(bar::note);
        try (RowSource source = open(notes)) {
            Optional<JsonNode> existing = remote.find();
            int wanted = existing.map(found -> found.path("dimensions").asInt()).orElse(0);
            try (var rows = new ElementRows(source, firstId, wanted, notes)) {
                Row first = rows.next();
                CarriedSettings carried = rows.settings();
                TextFields texts = settings.textFields();
                var upload = new Upload(
                        remote, source.origin(), () -> settings.prepare(remote, existing, carried, texts, notes));
                try (upload) {
                    for (Row row = first; row != null; row = rows.next()) {
                        texts.lookIn(row);
                        upload.add(row);
                        if (bar.isDue()) {
                            bar.show(upload.stored(), rows.share());
                        }
                    }
                    upload.finish();
                } catch (TransferFailure | CommandFailure e) {
                    throw new CommandFailure(e.getMessage() + afterFailure(upload.stored()));
                } finally {
                    notes.finish();
                }
                texts.reportMissing(notes);
                if (rows.areNumbered() && upload.created() < upload.stored()) {
                    notes.say("The rows have no ids, so they were numbered from " + firstId
                            + " and replaced the elements with those numbers; --first-id starts elsewhere");
                }
                bar.close();
                out.line(summary(remote, upload, rows.repeats(), bar.seconds()));
            }
        }
    }

    private RowSource open(Notes notes) throws IOException {
        if (RedisAddress.isUrl(file)) {
            var address = new RedisAddress(file, sourcePassword);
            options.refuseAny("a copy from Redis");
            return RedisRows.open(address, Objects.requireNonNullElse(sourceKey, set), notes);
        }
        if (sourceKey != null) {
            throw new CommandFailure("--source-key is for a copy from redis://HOST:PORT, not for a file");
        }
        return Sources.open(file, options, notes);
    }

    private static String afterFailure(long stored) {
        return stored == 0
                ? ""
                : ". The import stopped after storing the first " + count(stored, "row") + "; it is safe to run again";
    }

    private static String summary(RemoteSet remote, Upload upload, long repeats, double seconds) {
        return String.format(
                Locale.ROOT,
                "Imported %s into %s in %.1f s: %,d new, %,d replaced%s",
                count(upload.stored(), "row"),
                remote,
                seconds,
                upload.created(),
                upload.stored() - upload.created() - repeats,
                repeats == 0 ? "" : ", " + count(repeats, "repeated id"));
    }
}
