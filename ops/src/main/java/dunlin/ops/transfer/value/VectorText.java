package dunlin.ops.transfer.value;

import dunlin.diskann.Bytes;
import dunlin.diskann.Vector;
import dunlin.ops.transfer.row.Misfit;
import dunlin.ops.transfer.row.Quoted;
import dunlin.ops.transfer.row.Scalar;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A whole vector in one cell or string, as JSON, Python, NumPy, PostgreSQL and people write it. */
public final class VectorText {
    private static final Pattern CALL = Pattern.compile("(?s)(?:array|tensor)\\((\\[.*])[^\\]]*\\)");
    private static final Pattern SCALAR = Pattern.compile("np\\.float\\d+\\(([^()]*)\\)");
    private static final Pattern BASE64 = Pattern.compile("[A-Za-z0-9+/]{6,}={0,2}");
    private static final Pattern COMMA_IN_NUMBER = Pattern.compile("\\d,\\d");
    private static final Pattern SPACE_ALONE = Pattern.compile("\\d\\s+[-+\\d]");
    private static final Pattern COMMA_AND_SPACE = Pattern.compile(",\\s+");

    private VectorText() {}

    /**
     * Reads the vector in a cell.
     *
     * @param decimalComma whether the file is known to have decimal commas
     */
    public static Vector parse(String cell, boolean decimalComma) {
        String text = unwrap(cell);
        if (text.isEmpty()) {
            throw new Misfit("the vector is empty");
        }
        List<String> parts = split(text, decimalComma);
        float[] vector = new float[parts.size()];
        for (int i = 0; i < vector.length; i++) {
            vector[i] = Decimals.component(parts.get(i));
        }
        return Vector.of(vector);
    }

    /** Also takes base64 of little-endian float32, as the HTTP API does. */
    public static Vector parseString(String text) {
        // A word can be valid base64 by chance, but seldom of whole floats and with the right padding.
        if (text.length() % 4 != 0
                || Decimals.isNumber(text)
                || !BASE64.matcher(text).matches()) {
            return parse(text, false);
        }
        Bytes bytes = Utf8.fromBase64(text);
        if (bytes.length() % Float.BYTES != 0) {
            throw new Misfit(Quoted.of(text) + " is neither a list of numbers nor base64 of float32");
        }
        return Scalar.FLOAT32.vector(
                ByteBuffer.wrap(bytes.array()).order(ByteOrder.LITTLE_ENDIAN),
                0,
                Float.BYTES,
                bytes.length() / Float.BYTES);
    }

    /** The length of the list in a cell, or 0 if it is one number or not mostly numbers. */
    public static int lengthOf(String cell) {
        if (Decimals.isNumber(cell)) {
            return 0;
        }
        List<String> parts = split(unwrap(cell), true);
        long numbers = parts.stream().filter(Decimals::isNumber).count();
        return 2 * numbers > parts.size() ? parts.size() : 0;
    }

    /** The parts of a line between spaces and tabs. Other white space can be part of a word. */
    public static List<String> words(String line) {
        List<String> words = new ArrayList<>();
        int start = 0;
        for (int at = 0; at <= line.length(); at++) {
            if (at == line.length() || isSpace(line.charAt(at))) {
                if (at > start) {
                    words.add(line.substring(start, at));
                }
                start = at + 1;
            }
        }
        return words;
    }

    private static boolean isSpace(char c) {
        return c == ' ' || c == '\t' || c == '\n' || c == '\r';
    }

    private static String unwrap(String cell) {
        String text = cell.strip();
        Matcher call = CALL.matcher(text);
        if (call.matches()) {
            text = call.group(1);
        }
        if (text.contains("np.")) {
            text = SCALAR.matcher(text).replaceAll("$1");
        }
        // Twice at most, for a matrix of one row.
        for (int depth = 0; depth < 2 && text.length() >= 2; depth++) {
            int kind = "[({".indexOf(text.charAt(0));
            if (kind >= 0 && text.charAt(text.length() - 1) == "])}".charAt(kind)) {
                text = text.substring(1, text.length() - 1).strip();
            }
        }
        return text;
    }

    private static List<String> split(String text, boolean decimalComma) {
        if (text.indexOf(';') >= 0) {
            return stripped(text.split(";", -1));
        }
        if (text.indexOf('|') >= 0) {
            return stripped(text.split("\\|", -1));
        }
        if (text.indexOf(',') < 0) {
            return words(text);
        }
        if (text.indexOf('.') < 0 && COMMA_IN_NUMBER.matcher(text).find()) {
            if (COMMA_AND_SPACE.matcher(text).find()) {
                if (!decimalComma) {
                    throw new Misfit("the commas in " + Quoted.of(text)
                            + " may be decimal marks; if they are, give --decimal-comma");
                }
                return stripped(COMMA_AND_SPACE.split(text, -1));
            }
            if (SPACE_ALONE.matcher(text).find()) {
                return words(text);
            }
        }
        return stripped(text.split(",", -1));
    }

    private static List<String> stripped(String[] parts) {
        Arrays.setAll(parts, i -> parts[i].strip());
        return Arrays.asList(parts);
    }
}
