package dunlin.diskann.filter.value;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A string.
 *
 * @param bytes one char for each byte, which gives byte order and the JVM's vectorized comparison and search
 * @param number what the whole string spells in the forms of C's {@code strtod}, or else NaN
 * @param time the instant that it names, if any
 */
public record Text(String bytes, Numeric number, @Nullable Timestamp time) implements Value {
    /** Redis reads no longer string as a number. */
    private static final int LONGEST_NUMBER = 255;

    private static final Pattern NUMBER = Pattern.compile("""
            \\s*+(?<sign>[+-]?+)(?:
                (?<decimal>(?:\\d++\\.?+\\d*+|\\.\\d++)(?:e[+-]?+\\d++)?+)
              | 0x(?<hex>(?:\\p{XDigit}++\\.?+\\p{XDigit}*+|\\.\\p{XDigit}++)(?<shift>p[+-]?+\\d++)?+)
              | inf(?:inity)?+)
            """, Pattern.CASE_INSENSITIVE | Pattern.COMMENTS);

    public static Text of(byte[] bytes) {
        return of(new String(bytes, ISO_8859_1));
    }

    public static Text of(String bytes) {
        Timestamp time = Timestamp.parse(bytes);
        return new Text(bytes, time == null ? spelledBy(bytes) : Numeric.NAN, time);
    }

    /** The string as Java has it. */
    public String decode() {
        return new String(bytes.getBytes(ISO_8859_1), UTF_8);
    }

    private static Numeric spelledBy(String bytes) {
        if (bytes.isEmpty() || bytes.length() > LONGEST_NUMBER || !mayStartNumber(bytes.charAt(0))) {
            return Numeric.NAN;
        }
        Matcher parts = NUMBER.matcher(bytes);
        if (!parts.matches()) {
            return Numeric.NAN;
        }
        String sign = parts.group("sign");
        if (parts.group("decimal") != null) {
            return Numeric.parse(sign + parts.group("decimal"));
        }
        String hex = parts.group("hex");
        if (hex != null) {
            double rounded = Double.parseDouble(sign + "0x" + hex + (parts.group("shift") == null ? "p0" : ""));
            return Numeric.restore(rounded, hex, 16);
        }
        return Numeric.of(sign.equals("-") ? Double.NEGATIVE_INFINITY : Double.POSITIVE_INFINITY);
    }

    private static boolean mayStartNumber(char first) {
        return first <= '9' || first == 'i' || first == 'I';
    }

    /** The order of {@code <} and its kin, which is not transitive across numbers, times and other strings. */
    int orderAgainst(Text other) {
        if (!number.isNaN() && !other.number.isNaN()) {
            return number.compareTo(other.number);
        }
        return orderAsTextAgainst(other);
    }

    /** The same, but never as numbers. */
    public int orderAsTextAgainst(Text other) {
        return time != null && other.time != null ? time.compareTo(other.time) : bytes.compareTo(other.bytes);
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
        return 80L + bytes.length() + (number.isNaN() ? 0 : number.memoryBytes()) + (time == null ? 0 : 32);
    }
}
