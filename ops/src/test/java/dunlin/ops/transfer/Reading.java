package dunlin.ops.transfer;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dunlin.ops.transfer.row.Notes;
import dunlin.ops.transfer.row.ReadOptions;
import dunlin.ops.transfer.row.Row;
import dunlin.ops.transfer.row.RowSource;
import dunlin.ops.transfer.row.TransferFailure;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.zip.GZIPOutputStream;
import picocli.CommandLine;

/**
 * What an import makes of a file.
 *
 * @param rows each as its id, its vector and any attributes
 */
public record Reading(List<String> rows, List<String> notes) {
    /** One of the files that make_samples.py writes. */
    public static Path sample(String name) {
        return Path.of(
                URI.create(requireNonNull(Reading.class.getResource(name)).toString()));
    }

    public static String refusalOf(Path file, String... flags) {
        return catchThrowableOfType(TransferFailure.class, () -> read(file, flags))
                .getMessage();
    }

    public static Reading read(Path file, String... flags) throws IOException {
        var reading = new Reading(new ArrayList<>(), new ArrayList<>());
        var notes = new Notes(reading.notes::add);
        try (RowSource source =
                        Sources.open(file.toString(), CommandLine.populateCommand(new ReadOptions(), flags), notes);
                var rows = new ElementRows(source, 0, 0, notes)) {
            for (Row row = rows.next(); row != null; row = rows.next()) {
                reading.rows.add(row.name() + " " + Arrays.toString(row.vector().array())
                        + (row.attributes() == null ? "" : " " + row.attributes()));
            }
            rows.settings();
        }
        notes.finish();
        return reading;
    }

    public static Reading of(Path file, byte[] content, String... flags) throws IOException {
        return read(Files.write(file, content), flags);
    }

    public static Reading of(Path file, String content, String... flags) throws IOException {
        return of(file, content.getBytes(UTF_8), flags);
    }

    public static String refusal(Path file, byte[] content, String... flags) {
        return catchThrowableOfType(TransferFailure.class, () -> of(file, content, flags))
                .getMessage();
    }

    public static String refusal(Path file, String content, String... flags) {
        return refusal(file, content.getBytes(UTF_8), flags);
    }

    public static byte[] gzip(byte[] content) throws IOException {
        var packed = new ByteArrayOutputStream();
        try (var out = new GZIPOutputStream(packed)) {
            out.write(content);
        }
        return packed.toByteArray();
    }
}
