package dunlin.ops.transfer;

import dunlin.ops.transfer.binary.Matrix;
import dunlin.ops.transfer.binary.NpyHeader;
import dunlin.ops.transfer.hdf5.Hdf5File;
import dunlin.ops.transfer.parquet.Part;
import dunlin.ops.transfer.row.Format;
import dunlin.ops.transfer.row.Misfit;
import dunlin.ops.transfer.stream.Input;
import dunlin.ops.transfer.stream.Text;
import dunlin.ops.transfer.word.BinaryWordRows;
import dunlin.ops.transfer.word.WordRows;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Tells the format of a file from its name and its first bytes. */
final class Detection {
    private static final int MAGIC_BYTES = 512;
    private static final Pattern JSON_START = Pattern.compile("\\s*[\\[{]");

    private static final Map<String, Format> MAGIC =
            Map.of(NpyHeader.MAGIC, Format.NPY, "PK\3\4", Format.NPZ, Hdf5File.MAGIC, Format.HDF5);

    /** How files start that people will try, and what to do with each. */
    private static final Map<String, String> FOREIGN = Map.of(
            "\u00d0\u00cf\u0011\u00e0", "an Excel workbook; save the sheet as CSV",
            "ARROW1\0", "an Arrow file; save it as Parquet",
            "\u00ff\u00ff\u00ff\u00ff", "an Arrow stream, as save_to_disk writes; save it with to_parquet",
            "\u0080\u0004\u0095", "a Python pickle; save its vectors as .npy or Parquet",
            "\u00ba\u0016O/", "a fastText model; import the .vec file that goes with it",
            "version https://git-lfs", "a pointer of Git LFS; fetch the file with git lfs pull",
            "BZh91AY", "packed with bzip2; unpack it into a pipe, and import -",
            "\u00fd7zXZ", "packed with xz; unpack it into a pipe, and import -",
            "(\u00b5/\u00fd", "packed with zstd; unpack it into a pipe, and import -",
            "REDIS00", "a Redis dump; load it in Redis, and import redis://HOST:PORT");

    private Detection() {}

    /** Null for text whose name does not tell its kind. */
    static @Nullable Format of(Input input, @Nullable Format stated) throws IOException {
        String start = input.start(MAGIC_BYTES);
        FOREIGN.forEach((magic, advice) -> {
            if (start.startsWith(magic)) {
                throw new Misfit("it is " + advice);
            }
        });
        if (stated != null && (stated != Format.WORD2VEC || !BinaryWordRows.startsSo(start))) {
            return stated;
        }
        for (Map.Entry<String, Format> magic : MAGIC.entrySet()) {
            if (start.startsWith(magic.getKey())) {
                return magic.getValue();
            }
        }
        if (start.startsWith(Part.MAGIC + "\u0015")) {
            return Format.PARQUET;
        }
        if (BinaryWordRows.startsSo(start)) {
            return Format.WORD2VEC_BINARY;
        }
        // These three extensions are each used for several formats.
        Format named = Format.hasExtension(input.name(), "txt|vec|bin")
                ? null
                : Format.ofName(input.name()).orElse(null);
        if (named != null || !Text.isBinary(start)) {
            return named;
        }
        if (input.seekable().isPresent()
                && Matrix.isFbin(start, Files.size(input.seekable().get()))) {
            return Format.FBIN;
        }
        throw new Misfit("neither its name nor its first bytes tell its format; give --format, as in --format fvecs");
    }

    static Format ofText(String sample) {
        List<String> lines =
                sample.lines().filter(line -> !line.isBlank()).limit(10).toList();
        if (WordRows.startsWithCounts(lines)) {
            return Format.WORD2VEC;
        }
        if (2 * lines.stream().filter(WordRows::isWordLine).count() >= Math.max(1, lines.size())) {
            return Format.GLOVE;
        }
        return startsAsJson(sample) ? Format.JSONL : Format.CSV;
    }

    static boolean startsAsJson(String sample) {
        return JSON_START.matcher(sample).lookingAt();
    }
}
