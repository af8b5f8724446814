package dunlin.resp.protocol;

import io.netty.buffer.ByteBuf;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Finds the requests in a stream of bytes, however it was split. It resumes where it stopped, and its memory grows
 * only with the bytes that have arrived, never with what a length prefix announces.
 */
public final class RequestDecoder {
    static final int MAX_WORDS = 1 << 20;
    public static final int MAX_INLINE_BYTES = 64 << 10;

    private static final int LONGEST_HEADER = 24;
    private static final int KEPT_BYTES = 32 << 10;
    private static final int MAX_SLACK = 16 << 20;
    private static final int FIRST_BOUNDS = 32;
    private static final long INCOMPLETE = Long.MAX_VALUE;

    private int maxRequestBytes;
    private byte[] buffer = new byte[0];
    private int[] bounds = new int[FIRST_BOUNDS];

    // The request being read lies from start, and is understood up to position.
    private int start;
    private int position;
    private int end;
    private int words;
    private int announcedWords;

    public RequestDecoder(int maxRequestBytes) {
        this.maxRequestBytes = maxRequestBytes;
    }

    /** For the requests that have yet to be returned. */
    public void limitTo(int requestBytes) {
        maxRequestBytes = requestBytes;
    }

    public void feed(ByteBuf input) {
        int incoming = input.readableBytes();
        if (incoming > buffer.length - end) {
            makeRoom(incoming);
        }
        input.readBytes(buffer, end, incoming);
        end += incoming;
    }

    /** The bytes that have arrived and are not yet part of a returned request. */
    public int buffered() {
        return end - start;
    }

    /** The memory that the decoder holds. */
    public long footprint() {
        return buffer.length + (long) Integer.BYTES * bounds.length;
    }

    /** The size of the buffer that it would allocate to be fed this many bytes, if any. */
    public long growthFor(int incoming) {
        long needed = (long) buffered() + incoming;
        // Slack keeps the cost of moving bytes in proportion to the bytes that arrive.
        long slack = Math.min(needed, MAX_SLACK);
        return incoming <= buffer.length - end || buffer.length - needed >= slack / 2 ? 0 : needed + slack;
    }

    /** Forgets all input, and lets go of any buffer that is too large for an idle connection. */
    public void clear() {
        start = 0;
        position = 0;
        end = 0;
        words = 0;
        announcedWords = 0;
        if (buffer.length > KEPT_BYTES) {
            buffer = new byte[0];
        }
        if (bounds.length > KEPT_BYTES / Integer.BYTES) {
            bounds = new int[FIRST_BOUNDS];
        }
    }

    /**
     * The next request, or null until more has arrived.
     *
     * @throws BrokenFrame after which the decoder is of no further use
     */
    public @Nullable Request next() {
        while (announcedWords == 0) {
            if (start == end) {
                clear();
                return null;
            }
            if (buffer[start] == '*') {
                if (!readArrayHeader()) {
                    return null;
                }
            } else if (findEndOfLine()) {
                Request inline = InlineCommand.parse(buffer, start, position);
                start = ++position;
                if (inline != null) {
                    return inline;
                }
            } else {
                return null;
            }
        }
        while (words < announcedWords) {
            if (!readWord()) {
                return null;
            }
        }
        Request request = new Request(buffer, start, bounds, words);
        start = position;
        words = 0;
        announcedWords = 0;
        return request;
    }

    private boolean findEndOfLine() {
        while (position < end && buffer[position] != '\n') {
            position++;
        }
        if (position - start >= Math.min(MAX_INLINE_BYTES, maxRequestBytes)) {
            throw new BrokenFrame("too big inline request");
        }
        return position < end;
    }

    private boolean readArrayHeader() {
        long count = readHeader("invalid multibulk length");
        if (count == INCOMPLETE) {
            return false;
        }
        if (count > MAX_WORDS) {
            throw new BrokenFrame("invalid multibulk length: the limit is " + MAX_WORDS + " arguments");
        }
        if (count > 0) {
            announcedWords = (int) count;
        } else {
            start = position;
        }
        return true;
    }

    private boolean readWord() {
        int header = position;
        if (header == end) {
            return false;
        }
        if (buffer[header] != '$') {
            throw new BrokenFrame("expected '$', got '" + (char) (buffer[header] & 0xFF) + "'");
        }
        long length = readHeader("invalid bulk length");
        if (length == INCOMPLETE) {
            return false;
        }
        if (length < 0) {
            throw new BrokenFrame("invalid bulk length");
        }
        if (length > (long) maxRequestBytes - (position - start) - 2) {
            throw new BrokenFrame("invalid bulk length: the limit on a request is " + maxRequestBytes + " bytes");
        }
        if (length + 2 > end - position) {
            position = header;
            return false;
        }
        int wordEnd = position + (int) length;
        if (buffer[wordEnd] != '\r' || buffer[wordEnd + 1] != '\n') {
            throw new BrokenFrame("a bulk string does not end where its length says");
        }
        if (2 * words == bounds.length) {
            bounds = Arrays.copyOf(bounds, 2 * bounds.length);
        }
        bounds[2 * words] = position - start;
        bounds[2 * words + 1] = wordEnd - start;
        words++;
        position = wordEnd + 2;
        return true;
    }

    /** Steps over a type byte, an integer and CRLF, if all are there, and returns the integer. */
    private long readHeader(String error) {
        int lineEnd = position + 1;
        while (lineEnd < end && buffer[lineEnd] != '\r') {
            if (buffer[lineEnd] == '\n' || ++lineEnd - position > LONGEST_HEADER) {
                throw new BrokenFrame(error);
            }
        }
        if (lineEnd + 1 >= end) {
            return INCOMPLETE;
        }
        long value = Numbers.parseInteger(buffer, position + 1, lineEnd);
        if (value == Numbers.NOT_AN_INTEGER || value == INCOMPLETE || buffer[lineEnd + 1] != '\n') {
            throw new BrokenFrame(error);
        }
        position = lineEnd + 2;
        return value;
    }

    private void makeRoom(int incoming) {
        long growth = growthFor(incoming);
        byte[] target = growth == 0 ? buffer : new byte[Math.toIntExact(growth)];
        System.arraycopy(buffer, start, target, 0, buffered());
        buffer = target;
        position -= start;
        end -= start;
        start = 0;
    }
}
