package dunlin.ops.transfer.value;

import com.fasterxml.jackson.core.io.NumberInput;
import dunlin.diskann.Vector;
import dunlin.ops.transfer.row.Misfit;
import dunlin.ops.transfer.row.Quoted;
import java.util.regex.Pattern;

/** Numbers as text files spell them, with a decimal point or a decimal comma. */
public final class Decimals {
    public enum Mark {
        NOT_A_NUMBER,
        NONE,
        POINT,
        COMMA
    }

    private static final char MINUS_SIGN = '\u2212';
    private static final Pattern GROUPED = Pattern.compile("[-+]?[1-9]\\d{0,2}[.,]\\d{3}");

    private Decimals() {}

    /** Stricter than Java, which would take {@code 1f}, {@code 0x1p3} and {@code NaN}. */
    public static Mark markOf(String text) {
        int start = afterSign(text, 0);
        int at = afterDigits(text, start);
        int digits = at - start;
        Mark mark = Mark.NONE;
        if (at < text.length() && (text.charAt(at) == '.' || text.charAt(at) == ',')) {
            mark = text.charAt(at) == '.' ? Mark.POINT : Mark.COMMA;
            start = at + 1;
            at = afterDigits(text, start);
            if (mark == Mark.COMMA && at == start) {
                return Mark.NOT_A_NUMBER;
            }
            digits += at - start;
        }
        if (at < text.length() && (text.charAt(at) == 'e' || text.charAt(at) == 'E')) {
            start = afterSign(text, at + 1);
            at = afterDigits(text, start);
            if (at == start) {
                return Mark.NOT_A_NUMBER;
            }
        }
        return digits > 0 && at == text.length() ? mark : Mark.NOT_A_NUMBER;
    }

    public static boolean isNumber(String text) {
        return markOf(text) != Mark.NOT_A_NUMBER;
    }

    public static boolean hasFraction(String text) {
        Mark mark = markOf(text);
        return mark == Mark.POINT || mark == Mark.COMMA;
    }

    /** Whether its mark could as well set off thousands. */
    public static boolean mayBeGrouped(String text) {
        return GROUPED.matcher(text).matches();
    }

    /** The nearest float32, under either mark. */
    public static float component(String text) {
        if (!isNumber(text)) {
            throw new Misfit(
                    switch (text) {
                        case "" -> "a component of the vector is empty";
                        case "null" -> "a component of the vector is null or NaN";
                        case "...", "\u2026" ->
                            "the vector was shortened with \"...\" when it was printed; save it as a list";
                        default -> Quoted.of(text) + " is not a number";
                    });
        }
        float value = NumberInput.parseFloat(plain(text), true);
        if (Float.isInfinite(value)) {
            throw new Misfit(Quoted.of(text) + " is beyond the range of float32");
        }
        return value;
    }

    /** A number with a point and an ASCII minus. */
    public static String plain(String text) {
        return text.replace(',', '.').replace(MINUS_SIGN, '-');
    }

    /** The shortest spelling of each component that reads back the same. */
    public static StringBuilder join(Vector vector, char separator) {
        var text = new StringBuilder(12 * vector.dimensions());
        for (float component : vector.array()) {
            if (!text.isEmpty()) {
                text.append(separator);
            }
            text.append(component);
        }
        return text;
    }

    private static int afterSign(String text, int at) {
        if (at == text.length()) {
            return at;
        }
        char c = text.charAt(at);
        return c == '-' || c == '+' || c == MINUS_SIGN ? at + 1 : at;
    }

    private static int afterDigits(String text, int from) {
        int at = from;
        while (at < text.length() && text.charAt(at) >= '0' && text.charAt(at) <= '9') {
            at++;
        }
        return at;
    }
}
