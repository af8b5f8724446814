package dunlin.resp.protocol;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.nio.ByteBuffer;
import java.util.HexFormat;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Splits a line typed at a terminal into words, with Redis's rules for quotes and escapes. */
final class InlineCommand {
    // A web page can make a browser post to this port. Its body must never be taken for commands.
    private static final Pattern HTTP =
            Pattern.compile("(?i:POST |Host:).*|[^ ]++ .+ HTTP/\\d(\\.\\d)?\r?", Pattern.DOTALL);

    private final String line;
    private final ByteBuffer words;
    private int position;

    private InlineCommand(String line) {
        this.line = line;
        this.words = ByteBuffer.allocate(line.length());
    }

    /** Null for a blank line. */
    static @Nullable Request parse(byte[] buffer, int from, int to) {
        String line = new String(buffer, from, to - from, ISO_8859_1);
        if (HTTP.matcher(line).matches()) {
            throw BrokenFrame.http();
        }
        return new InlineCommand(line).split();
    }

    private @Nullable Request split() {
        IntStream.Builder found = IntStream.builder();
        while (position < line.length()) {
            if (atEndOfWord()) {
                position++;
            } else {
                found.add(words.position());
                readWord();
                found.add(words.position());
            }
        }
        int[] bounds = found.build().toArray();
        return bounds.length == 0 ? null : new Request(words.array(), 0, bounds, bounds.length / 2);
    }

    private boolean atEndOfWord() {
        return position == line.length() || " \t\r".indexOf(line.charAt(position)) >= 0;
    }

    private void readWord() {
        while (!atEndOfWord()) {
            char next = line.charAt(position++);
            if (next == '"' || next == '\'') {
                readQuoted(next);
            } else {
                words.put((byte) next);
            }
        }
    }

    private void readQuoted(char quote) {
        while (position < line.length()) {
            char next = line.charAt(position++);
            if (next == quote) {
                if (atEndOfWord()) {
                    return;
                }
                break;
            }
            boolean escape =
                    next == '\\' && position < line.length() && (quote == '"' || line.charAt(position) == quote);
            words.put((byte) (escape ? readEscape() : next));
        }
        throw new BrokenFrame("unbalanced quotes in request");
    }

    private int readEscape() {
        char kind = line.charAt(position++);
        if (kind == 'x' && isHexDigit(position) && isHexDigit(position + 1)) {
            position += 2;
            return HexFormat.fromHexDigits(line, position - 2, position);
        }
        return switch (kind) {
            case 'n' -> '\n';
            case 'r' -> '\r';
            case 't' -> '\t';
            case 'b' -> '\b';
            case 'a' -> 7;
            default -> kind;
        };
    }

    private boolean isHexDigit(int index) {
        return index < line.length() && HexFormat.isHexDigit(line.charAt(index));
    }
}
