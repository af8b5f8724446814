package dunlin.http.message;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.StreamWriteFeature;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.Optional;
import org.apache.pekko.util.ByteString;
import org.apache.pekko.util.ByteStringBuilder;

/** Collects a rendered reply in pieces, so that a large one is never copied, and gives up past a size. */
public final class ReplyBuffer extends OutputStream {
    private static final JsonFactory JSON = JsonFactory.builder()
            .enable(StreamWriteFeature.USE_FAST_DOUBLE_WRITER)
            .build();

    private final ByteStringBuilder pieces = new ByteStringBuilder();
    private long room;

    private ReplyBuffer(long room) {
        this.room = room;
    }

    /** Empty if the reply takes more than {@code maxBytes}. */
    public static Optional<ByteString> render(Reply reply, long maxBytes) {
        ReplyBuffer buffer = new ReplyBuffer(Math.min(maxBytes, Integer.MAX_VALUE));
        try (JsonGenerator out = JSON.createGenerator(buffer)) {
            out.writeStartObject();
            reply.writeFields(out);
            out.writeEndObject();
            out.writeRaw('\n');
        } catch (IOException e) {
            if (buffer.room < 0) {
                return Optional.empty();
            }
            throw new UncheckedIOException(e);
        }
        return Optional.of(buffer.pieces.result());
    }

    @Override
    public void write(int value) throws IOException {
        write(new byte[] {(byte) value}, 0, 1);
    }

    @Override
    public void write(byte[] bytes, int offset, int length) throws IOException {
        room -= length;
        if (room < 0) {
            throw new IOException("the reply is too large");
        }
        pieces.append(ByteString.fromArray(bytes, offset, length));
    }
}
