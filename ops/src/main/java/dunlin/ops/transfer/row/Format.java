package dunlin.ops.transfer.row;

import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/** The kinds of file. */
public enum Format {
    JSONL("jsonl", "ndjson"),
    JSON("json"),
    CSV("csv"),
    TSV("tsv", "tab"),
    PARQUET("parquet", "parq", "pq"),
    NPY("npy"),
    NPZ("npz"),
    HDF5("hdf5", "h5", "hdf"),
    FVECS("fvecs"),
    BVECS("bvecs"),
    IVECS("ivecs"),
    FBIN("fbin"),
    F16BIN("f16bin"),
    U8BIN("u8bin"),
    I8BIN("i8bin"),
    IBIN("ibin"),
    GLOVE("glove", "txt"),
    WORD2VEC("vec", "w2v", "word2vec"),
    WORD2VEC_BINARY("bin");

    /** Those that export writes. */
    public static final String WRITTEN =
            "jsonl, json, csv, tsv, parquet, npy, fvecs, bvecs, fbin, u8bin, glove or word2vec";

    public static final String CHOICES =
            "jsonl, json, csv, tsv, parquet, npy, npz, hdf5, fvecs, bvecs, ivecs, fbin, f16bin,"
                    + " u8bin, i8bin, ibin, glove, word2vec or word2vec-binary";

    /** What the name of a file's own side file adds to it. */
    public static final String SIDE_FILE_SUFFIX = ".ids.jsonl";

    private final String extensions;

    Format(String... extensions) {
        this.extensions = String.join("|", extensions);
    }

    public static Optional<Format> ofName(String file) {
        return Stream.of(values())
                .filter(format -> hasExtension(file, format.extensions))
                .findFirst();
    }

    /**
     * Whether the name of a file ends in one of some extensions, in any case.
     *
     * @param extensions with bars between them. A further {@code .gz} is passed over
     */
    public static boolean hasExtension(String file, String extensions) {
        return file.matches("(?is).*\\.(" + extensions + ")(\\.gz)?");
    }

    /** Whether ids, attributes and settings need a file of their own. */
    public boolean needsSideFile() {
        return switch (this) {
            case JSONL, JSON, CSV, TSV, PARQUET -> false;
            default -> true;
        };
    }

    /** The type of every component, in the formats that have only one. */
    public Scalar scalar() {
        return switch (this) {
            case BVECS, U8BIN -> Scalar.UINT8;
            case I8BIN -> Scalar.INT8;
            case IVECS, IBIN -> Scalar.INT32;
            case F16BIN -> Scalar.FLOAT16;
            default -> Scalar.FLOAT32;
        };
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
