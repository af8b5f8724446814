package dunlin.ops.transfer.stream;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import dunlin.ops.transfer.row.Origin;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStreamWriter;
import java.io.Reader;
import java.io.Writer;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.apache.commons.io.ByteOrderMark;
import org.jspecify.annotations.Nullable;

/** The characters of an input. This is the one place that decodes, and it replaces nothing that it cannot. */
public final class Text extends Reader {
    /** So that a quote or bracket that is never closed does not pull the rest of a file into memory. */
    public static final int LONGEST_ROW = 32 << 20;

    public static final char MARK = '\uFEFF';

    private static final int CHUNK = 1 << 16;

    /** UTF-32 comes first, since its little-endian mark starts with that of UTF-16. */
    private static final List<ByteOrderMark> MARKS = List.of(
            ByteOrderMark.UTF_32LE,
            ByteOrderMark.UTF_32BE,
            ByteOrderMark.UTF_8,
            ByteOrderMark.UTF_16LE,
            ByteOrderMark.UTF_16BE);

    private final InputStream in;
    private final Origin origin;
    private final CharsetDecoder decoder;
    private final ByteBuffer undecoded = ByteBuffer.allocate(CHUNK);
    private char[] chars = new char[2 * CHUNK];
    private int at;
    private int end;
    private boolean ended;
    private long linesDecoded;
    private char lastDecoded;
    private long linesRead;
    private long rowLine;
    private long rowLength;

    public Text(Input input, @Nullable Charset stated) throws IOException {
        in = input.bytes();
        origin = new Origin(input.name(), "line");
        String start = input.start(4);
        Optional<ByteOrderMark> mark = MARKS.stream()
                .filter(each -> start.startsWith(new String(each.getBytes(), ISO_8859_1)))
                .findFirst();
        in.skipNBytes(mark.map(ByteOrderMark::length).orElse(0));
        decoder = mark.map(found -> Charset.forName(found.getCharsetName()))
                .orElse(stated == null ? unmarked(start) : stated)
                .newDecoder();
    }

    private Text(InputStream utf8, Origin origin) {
        in = utf8;
        this.origin = origin;
        decoder = UTF_8.newDecoder();
    }

    /** Copies the rest to a file, in UTF-8. */
    public void copyTo(FileChannel file) throws IOException {
        Writer out = new OutputStreamWriter(Channels.newOutputStream(file), UTF_8);
        try {
            for (; peek() >= 0; at = end) {
                out.write(chars, at, end - at);
            }
            out.flush();
        } catch (IOException e) {
            throw Spool.failure(e);
        }
    }

    /** Reads what {@link #copyTo} wrote. */
    public Text again(FileChannel file) {
        return new Text(Spool.from(file, 0), origin);
    }

    /** Whether bytes that start so are no text in any encoding. */
    public static boolean isBinary(String start) {
        return start.indexOf(0) >= 0
                && !start.matches("(?s)(\u00ff\u00fe|\u00fe\u00ff|\0\0\u00fe\u00ff).*")
                && unmarked(start).equals(UTF_8);
    }

    /** UTF-16 shows in the zero bytes of its first characters. */
    private static Charset unmarked(String start) {
        if (start.matches("(?s)[^\0]\0[^\0]\0.*")) {
            return UTF_16LE;
        }
        return start.matches("(?s)\0[^\0]\0[^\0].*") ? UTF_16BE : UTF_8;
    }

    public Origin origin() {
        return origin;
    }

    /** The next whole lines, without consuming them: enough to tell what kind of file this is. */
    public String sample() throws IOException {
        while (!ended && end - at < LONGEST_ROW / 4 && (end - at < 2 * CHUNK || linesDecoded < 20)) {
            decodeMore();
        }
        String sample = new String(chars, at, end - at);
        int lastBreak = Math.max(sample.lastIndexOf('\n'), sample.lastIndexOf('\r'));
        return ended || lastBreak < 0 ? sample : sample.substring(0, lastBreak + 1);
    }

    /** The next character without consuming it, or -1. */
    public int peek() throws IOException {
        while (at == end && !ended) {
            decodeMore();
        }
        return at == end ? -1 : chars[at];
    }

    /** The next line that is not blank, or null. */
    public @Nullable String nextLine() throws IOException {
        var line = new StringBuilder();
        while (peek() >= 0) {
            startRow(++linesRead);
            line.setLength(0);
            int c = read();
            for (; c >= 0 && c != '\n' && c != '\r'; c = read()) {
                line.append((char) c);
            }
            if (c == '\r' && peek() == '\n') {
                at++;
            }
            String text = line.toString();
            if (!text.isBlank()) {
                return text;
            }
        }
        return null;
    }

    /** The number of the line that {@link #nextLine} gave last. */
    public long lineNumber() {
        return linesRead;
    }

    /** Starts counting towards {@link #LONGEST_ROW} again. */
    public void startRow(long line) {
        rowLine = line;
        rowLength = 0;
    }

    @Override
    public int read() throws IOException {
        if (peek() < 0) {
            return -1;
        }
        count(1);
        return chars[at++];
    }

    @Override
    public int read(char[] into, int offset, int most) throws IOException {
        if (peek() < 0) {
            return -1;
        }
        int count = Math.min(most, end - at);
        count(count);
        System.arraycopy(chars, at, into, offset, count);
        at += count;
        return count;
    }

    /** The input is closed by whoever opened it. */
    @Override
    public void close() {}

    private void count(int characters) {
        rowLength += characters;
        if (rowLength > LONGEST_ROW) {
            throw origin.failure(rowLine, "the row does not end within 32 million characters; is a quote left open?");
        }
    }

    private void decodeMore() throws IOException {
        if (at == end) {
            at = 0;
            end = 0;
        }
        if (chars.length - end < 2 * CHUNK) {
            chars = Arrays.copyOf(chars, 2 * chars.length);
        }
        int read = in.read(undecoded.array(), undecoded.position(), undecoded.remaining());
        ended = read < 0;
        undecoded.position(undecoded.position() + Math.max(0, read)).flip();
        CharBuffer out = CharBuffer.wrap(chars, end, chars.length - end);
        CoderResult result = decoder.decode(undecoded, out, ended);
        for (; end < out.position(); end++) {
            char c = chars[end];
            if (c == '\r' || (c == '\n' && lastDecoded != '\r')) {
                linesDecoded++;
            }
            lastDecoded = c;
        }
        if (result.isError()) {
            throw origin.failure(
                    linesDecoded + 1,
                    "the byte 0x%02X is not %s; save the file as UTF-8, or name its encoding, as in --encoding windows-1252"
                            .formatted(undecoded.get(), decoder.charset()));
        }
        undecoded.compact();
    }
}
