package dunlin.resp.protocol;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dunlin.diskann.Bytes;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Locale;
import java.util.Objects;

/**
 * The words of one command, the name being word 0. It is a view of the decoder's buffer, good until the decoder is
 * next used, so only what a command keeps is ever copied.
 */
public final class Request {
    private static final int LONGEST_KEYWORD = 32;
    private static final int LONGEST_QUOTE = 128;

    private final byte[] buffer;
    private final int base;
    private final int[] bounds;
    private final int size;

    /** Word {@code i} lies from {@code base + bounds[2 * i]} up to {@code base + bounds[2 * i + 1]}. */
    Request(byte[] buffer, int base, int[] bounds, int size) {
        this.buffer = buffer;
        this.base = base;
        this.bounds = bounds;
        this.size = size;
    }

    /** A request that outlives the decoder's buffer. */
    public Request copy() {
        return new Request(Arrays.copyOfRange(buffer, base, to(size - 1)), 0, Arrays.copyOf(bounds, 2 * size), size);
    }

    /** The command that starts at a later word. */
    public Request from(int first) {
        return new Request(buffer, base, Arrays.copyOfRange(bounds, 2 * first, 2 * size), size - first);
    }

    public int size() {
        return size;
    }

    /** The bytes that the request takes up. */
    public int weight() {
        return to(size - 1) - base;
    }

    public int length(int word) {
        return to(word) - start(word);
    }

    public Bytes bytes(int word) {
        return Bytes.wrap(Arrays.copyOfRange(buffer, start(word), to(word)));
    }

    public ByteBuffer view(int word) {
        return ByteBuffer.wrap(buffer, start(word), length(word));
    }

    /** The word in upper case; empty if it is missing, or too long to be a keyword. */
    public String keyword(int word) {
        return word >= size || length(word) > LONGEST_KEYWORD
                ? ""
                : new String(buffer, start(word), length(word), ISO_8859_1).toUpperCase(Locale.ROOT);
    }

    /** The start of the word, to name it in an error. */
    public String quoted(int word) {
        return "'" + new String(buffer, start(word), Math.min(length(word), LONGEST_QUOTE), UTF_8) + "'";
    }

    public long integer(int word) {
        return integer(word, -Long.MAX_VALUE, Long.MAX_VALUE, "value is not an integer or out of range");
    }

    /** The word as an integer in a range, both ends included; otherwise the command fails with the given error. */
    public long integer(int word, long least, long most, String error) {
        long value = word < size ? Numbers.parseInteger(buffer, start(word), to(word)) : Numbers.NOT_AN_INTEGER;
        if (value == Numbers.NOT_AN_INTEGER || value < least || value > most) {
            throw new CommandError(error);
        }
        return value;
    }

    /** The word as a count of at least 1. One too large for an int stays large, for its limit to refuse. */
    public int positive(int word, String error) {
        return Math.clamp(integer(word, 1, Long.MAX_VALUE, error), 1, Integer.MAX_VALUE);
    }

    /** The value of an option that must be at least 1, and within one of the node's limits. */
    public int limited(int word, String option, int limit) {
        long value = Numbers.parseInteger(buffer, start(word), to(word));
        if (value < 1) {
            throw new CommandError("invalid " + option + ": it must be a whole number from 1 to " + limit);
        }
        if (value > limit) {
            throw new CommandError("invalid " + option + ": the limit is " + limit);
        }
        return (int) value;
    }

    /** NaN if the word is not a number. */
    public double real(int word) {
        return Numbers.parseReal(buffer, start(word), to(word));
    }

    private int start(int word) {
        return base + bounds[2 * Objects.checkIndex(word, size)];
    }

    private int to(int word) {
        return base + bounds[2 * word + 1];
    }
}
