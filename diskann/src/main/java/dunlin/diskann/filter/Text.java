package dunlin.diskann.filter;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A string.
 *
 * @param bytes one char for each byte, which gives byte order and the JVM's vectorized comparison and search
 * @param number what C's {@code strtod} makes of the whole string, or else 0
 * @param numeric whether it spells a number in digits
 */
record Text(String bytes, double number, boolean numeric) implements Value {
    /** Redis reads no longer string as a number. */
    private static final int LONGEST_NUMBER = 255;

    private static final Pattern NUMBER = Pattern.compile("""
            \\s*+(?<sign>[+-]?+)(?:
                (?<decimal>(?:\\d++\\.?+\\d*+|\\.\\d++)(?:e[+-]?+\\d++)?+)
              | (?<hex>0x(?:\\p{XDigit}++\\.?+\\p{XDigit}*+|\\.\\p{XDigit}++))(?<shift>p[+-]?+\\d++)?+
              | (?<infinity>inf(?:inity)?+)
              | nan(?:\\(\\w*+\\))?+)
            """, Pattern.CASE_INSENSITIVE | Pattern.COMMENTS);

    static Text of(byte[] bytes) {
        return of(new String(bytes, ISO_8859_1));
    }

    static Text of(String bytes) {
        if (bytes.isEmpty() || bytes.length() > LONGEST_NUMBER || !mayStartNumber(bytes.charAt(0))) {
            return new Text(bytes, 0, false);
        }
        Matcher parts = NUMBER.matcher(bytes);
        if (!parts.matches()) {
            return new Text(bytes, 0, false);
        }
        double sign = parts.group("sign").equals("-") ? -1 : 1;
        if (parts.group("decimal") != null) {
            return new Text(bytes, sign * Double.parseDouble(parts.group("decimal")), true);
        }
        if (parts.group("hex") != null) {
            String shift = Objects.requireNonNullElse(parts.group("shift"), "p0");
            return new Text(bytes, sign * Double.parseDouble(parts.group("hex") + shift), true);
        }
        // "Nan" and "Infinity" are also words, and sort among them.
        return new Text(bytes, parts.group("infinity") != null ? sign * Double.POSITIVE_INFINITY : Double.NaN, false);
    }

    private static boolean mayStartNumber(char first) {
        return first <= '9' || "iInN".indexOf(first) >= 0;
    }

    @Override
    public boolean isTrue() {
        return !bytes.isEmpty();
    }

    @Override
    public boolean contains(Value item) {
        return item instanceof Text part && bytes.contains(part.bytes);
    }

    @Override
    public long memoryBytes() {
        return 80L + bytes.length();
    }
}
