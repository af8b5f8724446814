package dunlin.ops.transfer;

import dunlin.ops.transfer.binary.NpyHeader;
import dunlin.ops.transfer.binary.NpyRows;
import dunlin.ops.transfer.binary.VecsRows;
import dunlin.ops.transfer.json.JsonRows;
import dunlin.ops.transfer.row.Format;
import dunlin.ops.transfer.row.Notes;
import dunlin.ops.transfer.row.ReadOptions;
import dunlin.ops.transfer.row.RowSource;
import dunlin.ops.transfer.row.Scalar;
import dunlin.ops.transfer.row.TransferFailure;
import dunlin.ops.transfer.stream.Input;
import dunlin.ops.transfer.stream.Text;
import dunlin.ops.transfer.table.TableRows;
import dunlin.ops.transfer.word.WordRows;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Tells what kind a file is, and opens it with its side file. */
public final class Sources {
    private static final int MAGIC_BYTES = 512;
    private static final Pattern JSON_START = Pattern.compile("\\s*[\\[{]");

    /** How files start that people will try, and what to do with each. */
    private static final Map<String, String> FOREIGN = Map.of(
            "PK\3\4", "a zip archive, such as .npz or .xlsx; unpack it, or save the sheet as CSV",
            "\u00d0\u00cf\u0011\u00e0", "an Excel workbook; save the sheet as CSV",
            "PAR1\u0015", "a Parquet file; save it as JSON Lines",
            "\u0089HDF", "an HDF5 file; save its vectors as .npy",
            "BZh91AY", "packed with bzip2; unpack it into a pipe, and import -",
            "\u00fd7zXZ", "packed with xz; unpack it into a pipe, and import -",
            "(\u00b5/\u00fd", "packed with zstd; unpack it into a pipe, and import -",
            "REDIS00", "a Redis dump; load it in Redis, and import redis://HOST:PORT");

    private Sources() {}

    /** Opens a path, or standard input for {@code -}. */
    public static RowSource open(String file, ReadOptions options, Notes notes) throws IOException {
        String side = sideFileOf(file, options, notes);
        if (side == null) {
            return FileRows.open(file, input -> vectors(input, options, notes));
        }
        OptionalLong size = count(side, options);
        RowSource rows = FileRows.open(file, input -> vectors(input, options.forVectorsAlone(), notes));
        try {
            return new SideFileRows(rows, FileRows.open(side, input -> side(input, options, notes)), size);
        } catch (IOException | RuntimeException e) {
            rows.close();
            throw e;
        }
    }

    private static @Nullable String sideFileOf(String file, ReadOptions options, Notes notes) {
        if (options.sideFile() != null) {
            if (options.noSideFile()) {
                throw new TransferFailure("give --side-file or --no-side-file, not both");
            }
            if (options.sideFile().equals(file)) {
                throw new TransferFailure("--side-file must be another file than the vectors");
            }
            return options.sideFile();
        }
        String own = file + Format.SIDE_FILE_SUFFIX;
        if (options.noSideFile() || file.equals(Input.STANDARD) || !Files.isRegularFile(Path.of(own))) {
            return null;
        }
        notes.say("Taking ids and attributes from " + own + " (--no-side-file would not)");
        return own;
    }

    private static OptionalLong count(String side, ReadOptions options) throws IOException {
        if (side.equals(Input.STANDARD) || !Files.isRegularFile(Path.of(side))) {
            return OptionalLong.empty();
        }
        try (RowSource rows = FileRows.open(side, input -> side(input, options, new Notes(_ -> {})))) {
            long count = 0;
            while (rows.next() != null) {
                count++;
            }
            return OptionalLong.of(count);
        }
    }

    private static RowSource vectors(Input input, ReadOptions options, Notes notes) throws IOException {
        String start = input.start(MAGIC_BYTES);
        Format format = options.format();
        if (format == null && start.startsWith(NpyHeader.MAGIC)) {
            format = Format.NPY;
        } else if (format == null && !Format.hasExtension(input.name(), "txt|vec")) {
            format = Format.ofName(input.name()).orElse(null);
        }
        refuseForeign(input, start);
        if (format == Format.NPY || format == Format.FVECS || format == Format.BVECS) {
            refuseColumnFlags(options, format);
            return format == Format.NPY
                    ? new NpyRows(input)
                    : new VecsRows(input, format == Format.FVECS ? Scalar.FLOAT32 : Scalar.UINT8);
        }
        if (format == null && (Text.isBinary(start) || Format.hasExtension(input.name(), "bin|ivecs"))) {
            throw new TransferFailure(input.name() + ": it is neither text nor .npy; give --format if it is fvecs or"
                    + " bvecs, and save binary word2vec as text");
        }
        var text = new Text(input, options.encoding());
        if (format == null) {
            format = ofContent(text.sample());
        }
        if (format == Format.GLOVE || format == Format.WORD2VEC) {
            refuseColumnFlags(options, format);
            notes.say(input.name() + ": " + format + " text; ids from the first word of each line");
            return new WordRows(text, format == Format.WORD2VEC);
        }
        return format == Format.JSONL || format == Format.JSON
                ? new JsonRows(text, options, notes, true)
                : new TableRows(text, options, notes, true);
    }

    private static RowSource side(Input input, ReadOptions options, Notes notes) throws IOException {
        String start = input.start(MAGIC_BYTES);
        refuseForeign(input, start);
        if (Text.isBinary(start)) {
            throw new TransferFailure(
                    input.name() + ": a side file must be JSON Lines, a table, or an id on each line");
        }
        var text = new Text(input, options.encoding());
        boolean plain = Format.hasExtension(input.name(), "txt");
        if (Format.hasExtension(input.name(), "jsonl|ndjson|json")
                || (!plain && JSON_START.matcher(text.sample()).lookingAt())) {
            return new JsonRows(text, options, notes, false);
        }
        boolean table = Format.hasExtension(input.name(), "csv|tsv|tab")
                || options.idColumn() != null
                || options.delimiter() != null;
        return table ? new TableRows(text, options, notes, false) : new IdLines(text);
    }

    private static Format ofContent(String sample) {
        List<String> lines =
                sample.lines().filter(line -> !line.isBlank()).limit(10).toList();
        if (WordRows.startsWithCounts(lines)) {
            return Format.WORD2VEC;
        }
        if (2 * lines.stream().filter(WordRows::isWordLine).count() >= Math.max(1, lines.size())) {
            return Format.GLOVE;
        }
        return JSON_START.matcher(sample).lookingAt() ? Format.JSONL : Format.CSV;
    }

    private static void refuseForeign(Input input, String start) {
        FOREIGN.forEach((magic, advice) -> {
            if (start.startsWith(magic)) {
                throw new TransferFailure(input.name() + ": it is " + advice);
            }
        });
    }

    private static void refuseColumnFlags(ReadOptions options, Format format) {
        if (options.idColumn() != null || options.vectorColumn() != null || options.attributeColumns() != null) {
            throw new TransferFailure(
                    format + " has no columns to choose; ids and attributes can come from --side-file");
        }
    }
}
