package dunlin.ops.transfer.json;

import dunlin.ops.transfer.stream.Text;
import java.io.IOException;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Cuts JSON into its rows: one on each line, spread over lines, or the items of one array. It only matches brackets and
 * quotes, and leaves the syntax to the parser. Having a row's own text lets attributes be stored as they were written.
 */
final class JsonSplitter {
    private static final Pattern ARRAY_OF_ROWS = Pattern.compile("\\s*\\[\\s*[\\[{\\]]");
    private static final Pattern ANY_ARRAY = Pattern.compile("\\s*\\[");

    private final Text text;
    private final StringBuilder row = new StringBuilder();
    private boolean inArray;
    private long line = 1;
    private long rowLine;
    private int last;

    /** @param withVectors whether an array of numbers is a row, and not a list of ids */
    JsonSplitter(Text text, boolean withVectors) throws IOException {
        this.text = text;
        inArray =
                (withVectors ? ARRAY_OF_ROWS : ANY_ARRAY).matcher(text.sample()).lookingAt();
        if (inArray) {
            skipGap();
            take();
        }
    }

    /** The line on which the last row began. */
    long line() {
        return rowLine;
    }

    @Nullable
    String next() throws IOException {
        skipGap();
        if (inArray && text.peek() == ']') {
            take();
            inArray = false;
            skipGap();
        }
        if (text.peek() < 0) {
            if (inArray) {
                throw text.origin().failure(line, "the file is cut short: its array is never closed");
            }
            return null;
        }
        rowLine = line;
        text.startRow(line);
        row.setLength(0);
        int depth = 0;
        do {
            int c = take();
            row.append((char) c);
            if (c == '"' && !takeString()) {
                break;
            } else if (c == '{' || c == '[') {
                depth++;
            } else if (c == '}' || c == ']') {
                depth--;
            }
        } while (continues(depth));
        return row.toString();
    }

    private boolean continues(int depth) throws IOException {
        int c = text.peek();
        if (depth > 0) {
            // A brace at the margin starts the next row, so this one was cut short.
            return c >= 0 && !(c == '{' && isBreak(last));
        }
        return c >= 0 && c != ',' && c != ']' && !isBreak(c) && last != '}' && last != ']';
    }

    /** Tells whether the string was closed on its line. */
    private boolean takeString() throws IOException {
        boolean escaped = false;
        while (text.peek() >= 0 && !isBreak(text.peek())) {
            int c = take();
            row.append((char) c);
            if (c == '"' && !escaped) {
                return true;
            }
            escaped = c == '\\' && !escaped;
        }
        return false;
    }

    /** Files that were joined have byte order marks between their rows. */
    private void skipGap() throws IOException {
        for (int c = text.peek(); c == ',' || c == Text.MARK || Character.isWhitespace(c); c = text.peek()) {
            text.startRow(line);
            take();
        }
    }

    private int take() throws IOException {
        int c = text.read();
        if (c == '\r' || (c == '\n' && last != '\r')) {
            line++;
        }
        last = c;
        return c;
    }

    private static boolean isBreak(int c) {
        return c == '\n' || c == '\r';
    }
}
