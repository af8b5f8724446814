package dunlin.node.settings;

import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import picocli.CommandLine.TypeConversionException;

/** A number of bytes as a flag spells it: {@code 4096}, {@code 64k}, {@code 512MB} or {@code 2GiB}, in powers of 1,024. */
public record Size(long bytes) {
    private static final String UNITS = "kmgt";
    private static final Pattern FORM = Pattern.compile("(\\d+) ?(?:([" + UNITS + "])i?)?b?", Pattern.CASE_INSENSITIVE);

    public static Size parse(String text) {
        Matcher parts = FORM.matcher(text.strip());
        if (!parts.matches()) {
            throw new TypeConversionException("'" + text + "' is not a size such as 4096, 64k, 512m or 2g");
        }
        String unit = parts.group(2);
        int shift = unit == null ? 0 : 10 * (1 + UNITS.indexOf(unit.toLowerCase(Locale.ROOT)));
        try {
            return new Size(Math.multiplyExact(Long.parseLong(parts.group(1)), 1L << shift));
        } catch (ArithmeticException | NumberFormatException e) {
            throw new TypeConversionException("'" + text + "' is too large");
        }
    }

    @Override
    public String toString() {
        int unit = bytes == 0 ? 0 : Math.min(Long.numberOfTrailingZeros(bytes) / 10, UNITS.length());
        return unit == 0 ? Long.toString(bytes) : (bytes >> (10 * unit)) + UNITS.substring(unit - 1, unit);
    }
}
