package dunlin.ops.transfer;

import static java.nio.charset.StandardCharsets.UTF_8;

import dunlin.diskann.Bytes;
import dunlin.ops.transfer.binary.Matrix;
import dunlin.ops.transfer.binary.NpyHeader;
import dunlin.ops.transfer.binary.VecsRows;
import dunlin.ops.transfer.json.JsonSink;
import dunlin.ops.transfer.parquet.ParquetSink;
import dunlin.ops.transfer.row.CarriedSettings;
import dunlin.ops.transfer.row.Format;
import dunlin.ops.transfer.row.Notes;
import dunlin.ops.transfer.row.Quoted;
import dunlin.ops.transfer.row.Row;
import dunlin.ops.transfer.row.RowSink;
import dunlin.ops.transfer.row.Scalar;
import dunlin.ops.transfer.row.TransferFailure;
import dunlin.ops.transfer.stream.CountedSink;
import dunlin.ops.transfer.stream.Input;
import dunlin.ops.transfer.stream.Output;
import dunlin.ops.transfer.stream.PlainSink;
import dunlin.ops.transfer.table.TableSink;
import dunlin.ops.transfer.word.WordRows;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The file of an export, with its side file. Closed before {@link #finish}, it leaves nothing behind. */
public final class Destination implements Closeable {
    private record Part(Output output, RowSink sink) {}

    private final String file;
    private final WriteOptions options;
    private final Format format;
    private final @Nullable String sideFile;
    private final Notes notes;
    private final List<Part> parts = new ArrayList<>();

    /**
     * Checks the flags, and touches no file yet.
     *
     * @param file a path, or {@code -} for standard output
     */
    public Destination(String file, WriteOptions options, Notes notes) {
        this.file = file;
        this.options = options;
        this.notes = notes;
        format = Optional.ofNullable(options.format)
                .or(() -> Format.ofName(file))
                .or(() -> Output.isStream(file) ? Optional.of(Format.JSONL) : Optional.empty())
                .orElseThrow(() -> new TransferFailure(
                        file + ": its name does not tell the format; give --format " + Format.WRITTEN));
        if (options.sideFile == null) {
            sideFile = format.needsSideFile() && !options.noSideFile && !Output.isStream(file) ? ownSideFile() : null;
        } else if (options.noSideFile) {
            throw new TransferFailure("give --side-file or --no-side-file, not both");
        } else if (!format.needsSideFile()) {
            throw new TransferFailure(format + " holds ids and attributes itself, so it has no --side-file");
        } else if (absolute(options.sideFile).equals(absolute(file))
                || Format.hasExtension(options.sideFile, "csv|tsv|tab|txt")) {
            throw new TransferFailure("--side-file must name another file, for JSON Lines, such as ids.jsonl");
        } else {
            sideFile = options.sideFile;
        }
    }

    /** Whether rows will go to standard output, so that messages must not. */
    public boolean takesStandardOutput() {
        return Stream.of(file, sideFile).anyMatch(name -> Input.STANDARD.equals(name) || "/dev/stdout".equals(name));
    }

    public void start(CarriedSettings settings) throws IOException {
        Output main = Output.open(file, options.gzip || isGzipName(file), options.overwrite);
        try {
            parts.add(new Part(main, sink(main.bytes(), settings)));
        } catch (IOException | RuntimeException e) {
            main.close();
            throw e;
        }
        if (hasStaleSideFile() && !options.overwrite) {
            throw Output.exists(ownSideFile());
        }
        if (sideFile != null) {
            Output side = Output.open(sideFile, isGzipName(sideFile), options.overwrite);
            parts.add(new Part(side, new JsonSink(side.bytes(), JsonSink.Shape.SIDE_FILE, settings)));
        }
    }

    public void write(Row row) throws IOException {
        if (sideFile == null
                && hasWords()
                && !Bytes.utf8(WordRows.wordFor(row.name())).equals(row.name())) {
            notes.example(
                    "changed ids",
                    () -> "The id " + Quoted.of(row.name()) + " is written as "
                            + Quoted.of(WordRows.wordFor(row.name())));
        }
        for (Part part : parts) {
            part.sink().write(row);
        }
    }

    public void finish() throws IOException {
        for (Part part : parts) {
            part.sink().finish();
            part.output().finish();
        }
        if (hasStaleSideFile() && options.overwrite) {
            Files.delete(Path.of(ownSideFile()));
            notes.say("Removed " + ownSideFile() + ", which described the file that was replaced");
        }
        for (Part part : parts.reversed()) {
            part.output().publish();
        }
        if (sideFile != null) {
            notes.say("Ids, attributes and settings are in " + sideFile);
        } else if (format.needsSideFile()) {
            notes.say((hasWords() ? "Attributes" : "Ids, attributes") + " and settings are left out, since " + format
                    + " has no place for them; --side-file FILE keeps them");
        }
    }

    @Override
    public void close() throws IOException {
        for (Part part : parts) {
            try (Output _ = part.output()) {
                part.sink().close();
            }
        }
    }

    private RowSink sink(OutputStream out, CarriedSettings settings) throws IOException {
        Scalar type = settings.holdsBytes() ? Scalar.UINT8 : Scalar.FLOAT32;
        int dimensions = settings.dimensions();
        return switch (format) {
            case JSONL -> new JsonSink(out, JsonSink.Shape.LINES, settings);
            case JSON -> new JsonSink(out, JsonSink.Shape.ARRAY, settings);
            case CSV -> new TableSink(out, ',', settings);
            case TSV -> new TableSink(out, '\t', settings);
            case PARQUET -> new ParquetSink(out, settings);
            case NPY -> new CountedSink(out, rows -> NpyHeader.encode(type, rows, dimensions), type::encode);
            case FVECS, BVECS -> new PlainSink(out, row -> VecsRows.encode(row, format.scalar()));
            case FBIN, U8BIN -> new CountedSink(out, rows -> Matrix.counts(rows, dimensions), format.scalar()::encode);
            case NPZ, HDF5, IVECS, F16BIN, I8BIN, IBIN, WORD2VEC_BINARY ->
                throw new TransferFailure("export does not write " + format + "; it writes " + Format.WRITTEN);
            case GLOVE -> new PlainSink(out, WordRows::encode);
            case WORD2VEC ->
                new CountedSink(out, rows -> (rows + " " + dimensions + "\n").getBytes(UTF_8), WordRows::encode);
        };
    }

    private boolean hasWords() {
        return format == Format.GLOVE || format == Format.WORD2VEC;
    }

    private String ownSideFile() {
        return file + Format.SIDE_FILE_SUFFIX;
    }

    /** An import would pair the new vectors with the ids of an earlier export. */
    private boolean hasStaleSideFile() {
        return !Output.isStream(file)
                && (sideFile == null || !absolute(sideFile).equals(absolute(ownSideFile())))
                && Files.exists(Path.of(ownSideFile()));
    }

    private static Path absolute(String name) {
        return Path.of(name).toAbsolutePath().normalize();
    }

    private static boolean isGzipName(String name) {
        return name.toLowerCase(Locale.ROOT).endsWith(".gz");
    }
}
