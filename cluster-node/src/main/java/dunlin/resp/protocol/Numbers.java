package dunlin.resp.protocol;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import ch.randelshofer.fastdoubleparser.JavaDoubleParser;
import java.math.BigDecimal;
import java.util.regex.Pattern;

/** Reads and writes numbers in the forms that Redis does. */
final class Numbers {
    /** Stands for text that is not an integer. No command has a use for this value itself. */
    static final long NOT_AN_INTEGER = Long.MIN_VALUE;

    private static final int LONGEST_REAL = 5 * 1024;
    private static final Pattern INFINITY = Pattern.compile("[+-]?inf(inity)?", Pattern.CASE_INSENSITIVE);
    private static final Pattern HEX_WITHOUT_EXPONENT = Pattern.compile("[+-]?0[xX][0-9a-fA-F.]+");

    private Numbers() {}

    /** A decimal integer with no plus sign, space or leading zero; otherwise {@link #NOT_AN_INTEGER}. */
    static long parseInteger(byte[] text, int from, int to) {
        boolean negative = from < to && text[from] == '-';
        int first = negative ? from + 1 : from;
        if (first == to || (text[first] == '0' && to - from > 1)) {
            return NOT_AN_INTEGER;
        }
        long value = 0;
        for (int i = first; i < to; i++) {
            int digit = text[i] - '0';
            if (digit < 0 || digit > 9 || value > (Long.MAX_VALUE - digit) / 10) {
                return NOT_AN_INTEGER;
            }
            value = value * 10 + digit;
        }
        return negative ? -value : value;
    }

    /** A number as C writes it. NaN for anything else, and for one too large or too small for a double. */
    static double parseReal(byte[] text, int from, int to) {
        if (from == to || to - from > LONGEST_REAL || text[from] <= ' ') {
            return Double.NaN;
        }
        // Java's syntax also has type suffixes and trailing space, and lacks two of C's forms.
        byte last = text[to - 1];
        double value = (last >= '0' && last <= '9') || last == '.' ? parseAsJava(text, from, to) : Double.NaN;
        if (Double.isNaN(value)) {
            return parseRareForm(new String(text, from, to - from, ISO_8859_1));
        }
        return Double.isInfinite(value) || (value == 0 && hasSignificantDigit(text, from, to)) ? Double.NaN : value;
    }

    private static double parseAsJava(byte[] text, int from, int to) {
        try {
            return JavaDoubleParser.parseDouble(text, from, to - from);
        } catch (NumberFormatException e) {
            return Double.NaN;
        }
    }

    private static double parseRareForm(String text) {
        if (INFINITY.matcher(text).matches()) {
            return text.startsWith("-") ? Double.NEGATIVE_INFINITY : Double.POSITIVE_INFINITY;
        }
        if (HEX_WITHOUT_EXPONENT.matcher(text).matches()) {
            byte[] complete = (text + "p0").getBytes(ISO_8859_1);
            return parseAsJava(complete, 0, complete.length);
        }
        return Double.NaN;
    }

    private static boolean hasSignificantDigit(byte[] text, int from, int to) {
        for (int i = from; i < to && "eEpP".indexOf(text[i]) < 0; i++) {
            if (text[i] >= '1' && text[i] <= '9') {
                return true;
            }
        }
        return false;
    }

    /** The shortest text that reads back as the same double, with an exponent where Redis would write one. */
    static String format(double value) {
        double size = Math.abs(value);
        if (!Double.isFinite(value)) {
            return Double.isNaN(value) ? "nan" : value > 0 ? "inf" : "-inf";
        }
        if (value == Math.rint(value) && size <= 0x1p62) {
            return value == 0 && 1 / value < 0 ? "-0" : Long.toString((long) value);
        }
        if (size >= 1e-3 && size < 1e4) {
            return Double.toString(value);
        }
        BigDecimal decimal = BigDecimal.valueOf(size).stripTrailingZeros();
        String sign = value < 0 ? "-" : "";
        if (decimal.scale() > -8 && decimal.scale() < 7) {
            return sign + decimal.toPlainString();
        }
        int exponent = decimal.precision() - decimal.scale() - 1;
        return sign + decimal.scaleByPowerOfTen(-exponent).toPlainString() + (exponent < 0 ? "e" : "e+") + exponent;
    }
}
