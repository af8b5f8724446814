package dunlin.ops.transfer.table;

import static java.util.Objects.requireNonNullElse;

import dunlin.ops.transfer.row.Misfit;
import dunlin.ops.transfer.value.JsonText;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads a list, tuple, set, dict or NumPy array as Python prints it, which is how pandas writes one into a cell. */
final class PythonText {
    private static final int DEEPEST = 64;
    private static final Pattern CALL = Pattern.compile("(?:array|np\\.\\w+|Decimal)\\(");
    private static final Pattern CALL_END = Pattern.compile("\\s*(?:,\\s*dtype=[^)]*)?\\)");
    private static final Pattern NUMBER =
            Pattern.compile("-?(?:0|[1-9]\\d*)(\\.\\d*)?(?:[eE][-+]?\\d+)?(?![\\w.+/-]|:\\d)");
    private static final Pattern WORD = Pattern.compile("(?:np\\.)?-?[A-Za-z]+_?");
    private static final Pattern CODE =
            Pattern.compile("x\\p{XDigit}{2}|u\\p{XDigit}{4}|U00(?:0\\p{XDigit}|10)\\p{XDigit}{4}");

    private final String text;
    private int at;

    private PythonText(String text) {
        this.text = text;
    }

    /** Null if the cell is anything else. */
    static @Nullable String toJson(String cell) {
        // "(1999)" is a remark, since a tuple always has a comma.
        if (!cell.matches("(?s)(\\[|\\{|\\(.*,|array\\().*")) {
            return null;
        }
        var reader = new PythonText(cell);
        try {
            String json = reader.value(0);
            return reader.at == cell.length() ? json : null;
        } catch (Misfit _) {
            return null;
        }
    }

    private String value(int depth) {
        char c = peek();
        require(depth < DEEPEST);
        if (c == '\'' || c == '"') {
            return JsonText.quote(string(c));
        }
        int bracket = "[({".indexOf(c);
        if (bracket >= 0) {
            return collection("])}".charAt(bracket), depth);
        }
        if (take(CALL) != null) {
            String inner = value(depth + 1);
            require(take(CALL_END) != null);
            return inner;
        }
        String number = take(NUMBER);
        if (number != null) {
            return number.replaceFirst("\\.(?!\\d)", ".0");
        }
        return switch (requireNonNullElse(take(WORD), "")) {
            case "True", "true", "np.True_" -> "true";
            case "False", "false", "np.False_" -> "false";
            case "None", "null", "nan", "NaN", "NaT", "inf", "-inf", "Infinity", "-Infinity" -> "null";
            default -> throw new Misfit("no value");
        };
    }

    /** NumPy puts no commas between the items. */
    private String collection(char end, int depth) {
        List<String> items = new ArrayList<>();
        int pairs = 0;
        for (at++; peek() != end; at += peek() == ',' ? 1 : 0) {
            String item = value(depth + 1);
            if (end == '}' && peek() == ':') {
                at++;
                pairs++;
                item = (item.startsWith("\"") ? item : JsonText.quote(item)) + ":" + value(depth + 1);
            }
            items.add(item);
        }
        at++;
        require(pairs == 0 || pairs == items.size());
        String joined = String.join(",", items);
        return end == '}' && pairs == items.size() ? "{" + joined + "}" : "[" + joined + "]";
    }

    private String string(char quote) {
        var out = new StringBuilder();
        at++;
        for (char c = next(); c != quote; c = next()) {
            String code = c == '\\' ? take(CODE) : null;
            if (code != null) {
                out.appendCodePoint(Integer.parseInt(code.substring(1), 16));
            } else if (c == '\\') {
                char escaped = next();
                int known = "nrtbf\\'\"/".indexOf(escaped);
                out.append(known < 0 ? "\\" + escaped : "\n\r\t\b\f\\'\"/".substring(known, known + 1));
            } else {
                out.append(c);
            }
        }
        return out.toString();
    }

    private char next() {
        require(at < text.length());
        return text.charAt(at++);
    }

    /** The next character that is not white space. */
    private char peek() {
        while (at < text.length() && Character.isWhitespace(text.charAt(at))) {
            at++;
        }
        require(at < text.length());
        return text.charAt(at);
    }

    private @Nullable String take(Pattern pattern) {
        Matcher matcher = pattern.matcher(text).region(at, text.length());
        if (!matcher.lookingAt()) {
            return null;
        }
        at = matcher.end();
        return matcher.group();
    }

    private static void require(boolean condition) {
        if (!condition) {
            throw new Misfit("not a literal");
        }
    }
}
