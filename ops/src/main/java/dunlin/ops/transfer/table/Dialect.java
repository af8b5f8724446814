package dunlin.ops.transfer.table;

import dunlin.ops.transfer.column.TableLine;
import dunlin.ops.transfer.row.ReadOptions;
import dunlin.ops.transfer.row.TransferFailure;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;

/** How a table sets off its cells. */
record Dialect(char delimiter, boolean quotes) {
    /** The rarer a character is in ordinary text and numbers, the more it means to find it in every row. */
    private static final String USUAL = "\t;|,";

    /** The line by which Excel is told the delimiter. */
    private static final Pattern HINT = Pattern.compile("(?i)\"?sep=([^\"\\r\\n])\"?[\\r\\n]");

    private static final int SAMPLE_ROWS = 100;

    static boolean isHint(TableLine line) {
        return line.number() == 1 && line.width() == 1 && line.value(0).matches("(?i)sep=.?");
    }

    static Dialect of(String sample, ReadOptions options) {
        Matcher hint = HINT.matcher(sample);
        String candidates =
                options.delimiter() != null ? stated(options.delimiter()) : hint.lookingAt() ? hint.group(1) : USUAL;
        // With one column any delimiter would do, but a comma may be inside the vector.
        Dialect best = new Dialect(candidates.charAt(0), !options.noQuotes());
        double bestFit = 0;
        for (int i = 0; i < candidates.length(); i++) {
            char delimiter = candidates.charAt(i);
            // Many writers of TSV know no quoting, and leave a quotation mark at the start of a cell.
            for (boolean quotes : delimiter == '\t' ? List.of(true, false) : List.of(true)) {
                var dialect = new Dialect(delimiter, quotes && !options.noQuotes());
                double fit = dialect.fit(sample);
                if (fit > bestFit) {
                    best = dialect;
                    bestFit = fit;
                }
            }
        }
        return best;
    }

    CSVFormat format(boolean keepSpaces) {
        return CSVFormat.RFC4180
                .builder()
                .setDelimiter(delimiter)
                .setQuote(quotes ? Character.valueOf('"') : null)
                .setIgnoreSurroundingSpaces(!keepSpaces)
                .get();
    }

    private static String stated(String delimiter) {
        String character = delimiter.matches("(?i)tab|\\\\t") ? "\t" : delimiter;
        if (!character.matches("[^\"\\r\\n]") || character.length() > 1) {
            throw new TransferFailure("--delimiter must be one character other than a quote, or the word tab");
        }
        return character;
    }

    /** The share of the rows that agree on a width of more than one cell, and 1 more for a header that is known. */
    private double fit(String sample) {
        Map<Integer, Integer> widths = new HashMap<>();
        int rows = 0;
        boolean named = false;
        try (CSVParser parser = CSVParser.parse(sample, format(false))) {
            for (Iterator<CSVRecord> all = parser.iterator(); rows < SAMPLE_ROWS && all.hasNext(); ) {
                TableLine line = TableLine.of(0, all.next().values());
                if (line.width() > 0) {
                    rows++;
                    widths.merge(line.written(), 1, Integer::sum);
                    named |= line.filled() > 1 && TableHead.hasUsualName(line);
                }
            }
        } catch (IOException | UncheckedIOException _) {
            // A sample may end inside a quoted cell, so a fault only counts as a row that disagrees.
            rows++;
        }
        widths.remove(1);
        int agreeing = widths.values().stream().max(Integer::compare).orElse(0);
        return (named ? 1 : 0) + (3 * agreeing > rows ? (double) agreeing / rows : 0);
    }
}
