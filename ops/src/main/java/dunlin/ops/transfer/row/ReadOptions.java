package dunlin.ops.transfer.row;

import java.nio.charset.Charset;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that say how to read a file. Whatever is left out is worked out from the file. */
public final class ReadOptions {
    public enum Answer {
        YES,
        NO
    }

    @Option(
            names = "--format",
            paramLabel = "FORMAT",
            description = "One of " + Format.CHOICES + ". Default: by the file's name and content.")
    private @Nullable Format format;

    @Option(
            names = "--id-column",
            paramLabel = "NAME",
            description =
                    "The column or field of the ids, or a path such as meta.key. Default: id or _id; without one, rows are numbered.")
    private @Nullable String idColumn;

    @Option(
            names = "--vector-column",
            paramLabel = "NAME",
            description =
                    "The column, field or array of the vectors; a path such as data.0.embedding; or several columns:"
                            + " FIRST..LAST, PREFIX* or A,B,C.")
    private @Nullable String vectorColumn;

    @Option(
            names = "--rows-at",
            paramLabel = "PATH",
            description =
                    "Where a JSON document has its rows, such as result.points; . for the top. Default: by its content.")
    private @Nullable String rowsAt;

    @Option(
            names = "--attribute-columns",
            paramLabel = "A,B",
            description = "The columns or fields to keep as attributes; '' for none. Default: all others.")
    private @Nullable String attributeColumns;

    @Option(names = "--text-columns", paramLabel = "A,B", description = "Columns that are text, whatever they hold.")
    private String textColumns = "";

    @Option(names = "--keep-case", description = "Does not turn the headers YEAR and Year into the attribute year.")
    private boolean keepCase;

    @Option(names = "--header", paramLabel = "yes|no", description = "Whether a table has a row of column names.")
    private @Nullable Answer header;

    @Option(names = "--delimiter", paramLabel = "CHAR", description = "What is between cells: a character, or tab.")
    private @Nullable String delimiter;

    @Option(names = "--decimal-comma", description = "Reads 1,234 as a little over one.")
    private boolean decimalComma;

    @Option(names = "--no-quotes", description = "Takes quotation marks in a table as ordinary text.")
    private boolean noQuotes;

    @Option(
            names = "--keep-spaces",
            description = "Keeps the spaces around the cells of a table, and around ids in a side file.")
    private boolean keepSpaces;

    @Option(
            names = "--encoding",
            paramLabel = "NAME",
            description = "Of text without a byte order mark, such as windows-1252. Default: UTF-8 or UTF-16.")
    private @Nullable Charset encoding;

    @Option(
            names = "--side-file",
            paramLabel = "FILE",
            description = "Ids and attributes, a row for each vector: JSON Lines, a table, or an id on each line."
                    + " Default: FILE" + Format.SIDE_FILE_SUFFIX + ", if it exists.")
    private @Nullable String sideFile;

    @Option(names = "--no-side-file", description = "Does not look for a side file.")
    private boolean noSideFile;

    public @Nullable Format format() {
        return format;
    }

    public @Nullable String idColumn() {
        return idColumn;
    }

    public @Nullable String vectorColumn() {
        return vectorColumn;
    }

    public @Nullable String attributeColumns() {
        return attributeColumns;
    }

    public String textColumns() {
        return textColumns;
    }

    public boolean keepCase() {
        return keepCase;
    }

    public @Nullable Answer header() {
        return header;
    }

    public @Nullable String delimiter() {
        return delimiter;
    }

    public boolean decimalComma() {
        return decimalComma;
    }

    public boolean noQuotes() {
        return noQuotes;
    }

    public boolean keepSpaces() {
        return keepSpaces;
    }

    public @Nullable String rowsAt() {
        return rowsAt;
    }

    public @Nullable Charset encoding() {
        return encoding;
    }

    public @Nullable String sideFile() {
        return sideFile;
    }

    public boolean noSideFile() {
        return noSideFile;
    }

    /** For a source that is no file, where a flag would otherwise be passed over. */
    public void refuseAny(String source) {
        if (Stream.of(format, idColumn, vectorColumn, rowsAt, attributeColumns, sideFile)
                .anyMatch(Objects::nonNull)) {
            throw new TransferFailure(source + " has no format, columns or side file to choose");
        }
    }

    /** For a file of vectors whose ids and attributes are in a side file, which the other flags then describe. */
    public ReadOptions forVectorsAlone() {
        var options = new ReadOptions();
        options.format = format;
        options.vectorColumn = vectorColumn;
        options.rowsAt = rowsAt;
        options.decimalComma = decimalComma;
        options.encoding = encoding;
        return options;
    }

    public static List<String> names(String list) {
        return Stream.of(list.split(",", -1))
                .map(String::strip)
                .filter(name -> !name.isEmpty())
                .toList();
    }
}
