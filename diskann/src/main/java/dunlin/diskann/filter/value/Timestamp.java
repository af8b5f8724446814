package dunlin.diskann.filter.value;

import java.time.LocalDate;
import java.time.Month;
import java.time.Year;
import org.jspecify.annotations.Nullable;

/**
 * The instant that an RFC 3339 time names. The JDK's parsers take other forms too, refuse leap seconds and long
 * fractions, and throw for each string that is no time, so this reads the fixed places itself.
 *
 * @param minute counted from 1970 in UTC
 * @param withinMinute the seconds and 17 digits of their fraction, which puts a leap second in its place
 */
record Timestamp(long minute, long withinMinute) implements Comparable<Timestamp> {
    /** A 0 stands for any digit. RFC 3339 allows a space for the T, which Python and SQL write. */
    private static final String START = "0000-00-00T00:00:00";

    private static final String OFFSET = "+00:00";
    private static final int FRACTION_DIGITS = 17;

    /** Null unless the whole text is a date, a time and an offset that all exist. */
    static @Nullable Timestamp parse(String text) {
        if (text.length() <= START.length() || !hasShape(text, 0, START)) {
            return null;
        }
        boolean utc = text.endsWith("Z") || text.endsWith("z");
        int zone = text.length() - (utc ? 1 : OFFSET.length());
        if (!isFraction(text, zone) || !(utc || isOffset(text, zone))) {
            return null;
        }
        int year = 100 * pair(text, 0) + pair(text, 2);
        int month = pair(text, 5);
        int day = pair(text, 8);
        if (!isDate(year, month, day) || !isClock(text, 11) || pair(text, 17) > 60) {
            return null;
        }
        long withinMinute = pair(text, 17);
        for (int i = 0, at = START.length() + 1; i < FRACTION_DIGITS; i++, at++) {
            withinMinute = 10 * withinMinute + (at < zone ? text.charAt(at) - '0' : 0);
        }
        int offset = utc ? 0 : (text.charAt(zone) == '-' ? -1 : 1) * minutes(text, zone + 1);
        return new Timestamp(
                LocalDate.of(year, month, day).toEpochDay() * 24 * 60 + minutes(text, 11) - offset, withinMinute);
    }

    @Override
    public int compareTo(Timestamp other) {
        int order = Long.compare(minute, other.minute);
        return order != 0 ? order : Long.compare(withinMinute, other.withinMinute);
    }

    private static boolean hasShape(String text, int from, String shape) {
        boolean fits = true;
        for (int i = 0; fits && i < shape.length(); i++) {
            char found = text.charAt(from + i);
            fits = switch (shape.charAt(i)) {
                case '0' -> isDigit(found);
                case 'T' -> found == 'T' || found == 't' || found == ' ';
                case '+' -> found == '+' || found == '-';
                default -> found == shape.charAt(i);
            };
        }
        return fits;
    }

    /** Whether nothing, or a point and some digits, lies between the seconds and {@code end}. */
    private static boolean isFraction(String text, int end) {
        int at = START.length();
        if (end > at + 1 && text.charAt(at) == '.') {
            do {
                at++;
            } while (at < end && isDigit(text.charAt(at)));
        }
        return at == end;
    }

    private static boolean isOffset(String text, int at) {
        return hasShape(text, at, OFFSET) && isClock(text, at + 1);
    }

    private static boolean isDate(int year, int month, int day) {
        return month >= 1 && month <= 12 && day >= 1 && day <= Month.of(month).length(Year.isLeap(year));
    }

    private static boolean isClock(String text, int at) {
        return pair(text, at) < 24 && pair(text, at + 3) < 60;
    }

    private static int minutes(String text, int at) {
        return 60 * pair(text, at) + pair(text, at + 3);
    }

    private static int pair(String text, int at) {
        return 10 * (text.charAt(at) - '0') + (text.charAt(at + 1) - '0');
    }

    private static boolean isDigit(char c) {
        return c >= '0' && c <= '9';
    }
}
