package dunlin.http.json;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;

import dunlin.diskann.Bytes;
import dunlin.http.message.Problem;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;
import org.apache.pekko.util.ByteString;

/** Strict conversions between bytes and text. The JDK's usual ones replace what they cannot convert. */
final class Unicode {
    private static final ByteString UTF_8_MARK = ByteString.fromInts(0xEF, 0xBB, 0xBF);
    private static final ByteString UTF_16_LE_MARK = ByteString.fromInts(0xFF, 0xFE);
    private static final ByteString UTF_16_BE_MARK = ByteString.fromInts(0xFE, 0xFF);

    private Unicode() {}

    /** The offset of the first byte that is not UTF-8, or -1. */
    static int firstInvalid(byte[] bytes) {
        int start = 0;
        while (start < bytes.length && bytes[start] >= 0) {
            start++;
        }
        if (start == bytes.length) {
            return -1;
        }
        ByteBuffer in = ByteBuffer.wrap(bytes).position(start);
        CharBuffer discarded = CharBuffer.allocate(Math.min(in.remaining(), 4096));
        CharsetDecoder decoder = UTF_8.newDecoder();
        CoderResult result;
        do {
            result = decoder.decode(in, discarded.clear(), true);
        } while (result.isOverflow());
        return result.isError() ? in.position() : -1;
    }

    static boolean isUtf8(Bytes bytes) {
        return firstInvalid(bytes.array()) < 0;
    }

    /** Whether the text has no half of a surrogate pair on its own, and so has a form in UTF-8. */
    static boolean isWellFormed(String text) {
        return text.codePoints().noneMatch(point -> Character.getType(point) == Character.SURROGATE);
    }

    /** A body as valid UTF-8 with no byte order mark. UTF-16 that has its mark, as Windows saves it, is converted. */
    static byte[] bodyAsUtf8(ByteString body) {
        if (body.take(2).equals(UTF_16_LE_MARK) || body.take(2).equals(UTF_16_BE_MARK)) {
            try {
                return UTF_16.newDecoder()
                        .decode(body.asByteBuffer())
                        .toString()
                        .getBytes(UTF_8);
            } catch (CharacterCodingException _) {
                throw Problem.invalid("body", "has the byte order mark of UTF-16, but is not UTF-16");
            }
        }
        int mark = body.take(3).equals(UTF_8_MARK) ? 3 : 0;
        byte[] bytes = body.drop(mark).toArrayUnsafe();
        int invalid = firstInvalid(bytes);
        if (invalid >= 0) {
            throw Problem.invalid("body", "must be UTF-8, but the byte at offset " + (mark + invalid) + " is not");
        }
        return bytes;
    }
}
