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
    NPY("npy"),
    FVECS("fvecs"),
    BVECS("bvecs"),
    GLOVE("glove", "txt"),
    WORD2VEC("vec", "w2v", "word2vec");

    public static final String CHOICES = "jsonl, json, csv, tsv, npy, fvecs, bvecs, glove or word2vec";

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
            case JSONL, JSON, CSV, TSV -> false;
            case NPY, FVECS, BVECS, GLOVE, WORD2VEC -> true;
        };
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
