package dunlin.ops.transfer.word;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dunlin.diskann.Bytes;
import dunlin.diskann.Vector;
import dunlin.ops.transfer.row.CarriedSettings;
import dunlin.ops.transfer.row.Misfit;
import dunlin.ops.transfer.row.Origin;
import dunlin.ops.transfer.row.Quoted;
import dunlin.ops.transfer.row.Row;
import dunlin.ops.transfer.row.RowSource;
import dunlin.ops.transfer.stream.Text;
import dunlin.ops.transfer.value.Decimals;
import dunlin.ops.transfer.value.VectorText;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads and encodes lines of a word and its numbers: GloVe, and word2vec, whose first line counts the words and the
 * dimensions.
 */
public final class WordRows implements RowSource {
    private static final Pattern COUNTS = Pattern.compile("\\s*(\\d{1,12})\\s+([1-9]\\d{0,8})\\s*");
    private static final Pattern NOT_IN_A_WORD = Pattern.compile("[\\s\\p{Cc}\\uFEFF]");

    private final Text text;
    private OptionalLong stated = OptionalLong.empty();
    private int dimensions;
    private long count;

    public WordRows(Text text, boolean counted) throws IOException {
        this.text = text;
        if (counted) {
            Matcher counts = COUNTS.matcher(requireNonNullElse(text.nextLine(), ""));
            if (!counts.matches()) {
                throw origin().failure(
                                Math.max(1, text.lineNumber()),
                                "word2vec text starts with the number of words and of dimensions; try --format glove");
            }
            stated = OptionalLong.of(Long.parseLong(counts.group(1)));
            dimensions = Integer.parseInt(counts.group(2));
        }
    }

    /** Whether the first line is word2vec's, and not a word that is a number with a vector of one component. */
    public static boolean startsWithCounts(List<String> lines) {
        Matcher counts = COUNTS.matcher(lines.isEmpty() ? "" : lines.getFirst());
        return counts.matches()
                && (lines.size() == 1
                        || counts.group(2).equals("1")
                        || VectorText.words(lines.get(1)).size() > 2);
    }

    /** Whether a line is a word and its numbers, and neither a row of a table nor numbers alone. */
    public static boolean isWordLine(String line) {
        List<String> words = VectorText.words(line);
        return words.size() > 1
                && line.strip().indexOf('\t') < 0
                && !Decimals.hasFraction(words.getFirst())
                && !words.getFirst().matches(".*[,;]\"?\\[?-?\\d+\\.\\d+")
                && words.stream().skip(1).allMatch(Decimals::isNumber);
    }

    public static byte[] encode(Row row) {
        return (wordFor(row.name()) + " " + Decimals.join(row.vector(), ' ') + "\n").getBytes(UTF_8);
    }

    /** The nearest to an id that such a file can hold. */
    public static String wordFor(Bytes id) {
        return id.isEmpty() ? "_" : NOT_IN_A_WORD.matcher(id.toString()).replaceAll("_");
    }

    @Override
    public @Nullable Row next() throws IOException {
        String line = text.nextLine();
        if (line == null) {
            if (count < stated.orElse(0)) {
                throw origin().failure(
                                text.lineNumber(),
                                "the file ends after " + count + " words, but its first line states "
                                        + stated.getAsLong());
            }
            return null;
        }
        try {
            if (++count > stated.orElse(Long.MAX_VALUE)) {
                throw new Misfit("there are more words than the " + stated.getAsLong() + " that the first line states");
            }
            return row(VectorText.words(line));
        } catch (Misfit e) {
            throw origin().failure(text.lineNumber(), e.reason());
        }
    }

    @Override
    public Origin origin() {
        return text.origin();
    }

    @Override
    public Optional<CarriedSettings> settings() {
        return dimensions == 0 ? Optional.empty() : Optional.of(CarriedSettings.ofDimensions(dimensions));
    }

    @Override
    public OptionalLong size() {
        return stated;
    }

    private Row row(List<String> words) {
        if (words.size() == 1) {
            throw new Misfit("there are no numbers after " + Quoted.of(words.getFirst()));
        }
        if (dimensions == 0) {
            dimensions = words.size() - 1;
        }
        // Some published files have words with spaces in them. A number there is a component too many.
        int first = words.size() - dimensions;
        if (first < 1 || words.subList(1, first).stream().anyMatch(Decimals::isNumber)) {
            throw new Misfit("there are " + (words.size() - 1) + " values after the word, but the file has "
                    + dimensions + " dimensions");
        }
        float[] vector = new float[dimensions];
        for (int i = 0; i < dimensions; i++) {
            vector[i] = Decimals.component(words.get(first + i));
        }
        return new Row(
                Bytes.utf8(String.join(" ", words.subList(0, first))), Vector.of(vector), null, text.lineNumber());
    }
}
