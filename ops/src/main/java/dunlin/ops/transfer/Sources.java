package dunlin.ops.transfer;

import dunlin.ops.transfer.binary.Matrix;
import dunlin.ops.transfer.binary.MatrixRows;
import dunlin.ops.transfer.binary.NpyHeader;
import dunlin.ops.transfer.binary.NpzFile;
import dunlin.ops.transfer.binary.VecsRows;
import dunlin.ops.transfer.hdf5.Hdf5File;
import dunlin.ops.transfer.json.JsonFile;
import dunlin.ops.transfer.parquet.ParquetRecords;
import dunlin.ops.transfer.parquet.Part;
import dunlin.ops.transfer.record.RecordRows;
import dunlin.ops.transfer.record.Records;
import dunlin.ops.transfer.row.Format;
import dunlin.ops.transfer.row.Misfit;
import dunlin.ops.transfer.row.Notes;
import dunlin.ops.transfer.row.Origin;
import dunlin.ops.transfer.row.ReadOptions;
import dunlin.ops.transfer.row.RowSource;
import dunlin.ops.transfer.row.TransferFailure;
import dunlin.ops.transfer.stream.Input;
import dunlin.ops.transfer.stream.Text;
import dunlin.ops.transfer.table.TableRows;
import dunlin.ops.transfer.word.BinaryWordRows;
import dunlin.ops.transfer.word.WordRows;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** Opens a file with the reader for its format, and with its side file. */
public final class Sources {
    private Sources() {}

    /** Opens a file, a folder of Parquet files, or standard input for {@code -}. */
    public static RowSource open(String file, ReadOptions options, Notes notes) throws IOException {
        String side = sideFileOf(file, options, notes);
        if (side == null) {
            return vectors(file, options, notes);
        }
        OptionalLong size = count(side, options);
        RowSource rows = vectors(file, options.forVectorsAlone(), notes);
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

    private static RowSource vectors(String file, ReadOptions options, Notes notes) throws IOException {
        if (file.equals(Input.STANDARD) || !Files.isDirectory(Path.of(file))) {
            return FileRows.open(file, input -> vectors(input, options, notes));
        }
        return new RecordRows(new ParquetRecords(file, Part.in(Path.of(file), notes), notes), options, notes, true);
    }

    private static RowSource vectors(Input input, ReadOptions options, Notes notes) throws IOException {
        Format format = Detection.of(input, options.format());
        return switch (format) {
            case PARQUET -> new RecordRows(parquet(input, notes), options, notes, true);
            case NPZ -> new RecordRows(NpzFile.open(input, options, notes), options, notes, true);
            case HDF5 -> new RecordRows(Hdf5File.open(input, options, notes), options, notes, true);
            case NPY, FBIN, F16BIN, U8BIN, I8BIN, IBIN -> {
                refuseColumnFlags(options, format);
                InputStream in = input.bytes();
                Matrix matrix =
                        format == Format.NPY ? NpyHeader.read(in).matrix() : Matrix.counted(in, format.scalar());
                yield new MatrixRows(in, input.seekable().orElse(null), matrix, new Origin(input.name(), "row"));
            }
            case FVECS, BVECS, IVECS -> {
                refuseColumnFlags(options, format);
                yield new VecsRows(input, format.scalar());
            }
            case WORD2VEC_BINARY -> {
                refuseColumnFlags(options, format);
                yield new BinaryWordRows(input);
            }
            case null, default -> {
                var text = new Text(input, options.encoding());
                yield text(text, format == null ? Detection.ofText(text.sample()) : format, options, notes);
            }
        };
    }

    private static RowSource text(Text text, Format format, ReadOptions options, Notes notes) throws IOException {
        if (format == Format.GLOVE || format == Format.WORD2VEC) {
            refuseColumnFlags(options, format);
            notes.say(text.origin().name() + ": " + format + " text; ids from the first word of each line");
            return new WordRows(text, format == Format.WORD2VEC);
        }
        return format == Format.JSONL || format == Format.JSON
                ? new RecordRows(JsonFile.open(text, options, notes, true), options, notes, true)
                : new TableRows(text, options, notes, true);
    }

    private static Records parquet(Input input, Notes notes) {
        return new ParquetRecords(input.name(), List.of(new Part(input.file(), "", Map.of())), notes);
    }

    private static RowSource side(Input input, ReadOptions options, Notes notes) throws IOException {
        Format format = Detection.of(input, null);
        if (format == Format.PARQUET) {
            return new RecordRows(parquet(input, notes), options, notes, false);
        }
        if (Text.isBinary(input.start(512))) {
            throw new Misfit("a side file must be JSON Lines, a table, Parquet, or an id on each line");
        }
        var text = new Text(input, options.encoding());
        boolean plain = Format.hasExtension(input.name(), "txt");
        if (format == Format.JSONL || format == Format.JSON || (!plain && Detection.startsAsJson(text.sample()))) {
            return new RecordRows(JsonFile.open(text, options, notes, false), options, notes, false);
        }
        boolean table = format == Format.CSV
                || format == Format.TSV
                || options.idColumn() != null
                || options.delimiter() != null;
        return table ? new TableRows(text, options, notes, false) : new IdLines(text, options.keepSpaces());
    }

    private static void refuseColumnFlags(ReadOptions options, Format format) {
        if (options.idColumn() != null || options.vectorColumn() != null || options.attributeColumns() != null) {
            throw new TransferFailure(
                    format + " has no columns to choose; ids and attributes can come from --side-file");
        }
    }
}
