package dunlin.http.message;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.StreamWriteFeature;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.Optional;
import org.apache.pekko.util.ByteString;
import org.apache.pekko.util.ByteStringBuilder;

/** Collects a short reply, and gives up past a size. */
public final class ReplyBuffer extends OutputStream {
    static final JsonFactory JSON = JsonFactory.builder()
            .enable(StreamWriteFeature.USE_FAST_DOUBLE_WRITER)
            .disable(StreamWriteFeature.AUTO_CLOSE_CONTENT)
            .disable(StreamWriteFeature.AUTO_CLOSE_TARGET)
            .build();

    private final ByteStringBuilder pieces = new ByteStringBuilder();
    private long room;

    private ReplyBuffer(long room) {
        this.room = room;
    }

    /** Empty if the reply takes more than {@code maxBytes}. */
    public static Optional<ByteString> render(Reply reply, int maxBytes) {
        ReplyBuffer buffer = new ReplyBuffer(maxBytes);
        try {
            reply.writeTo(buffer);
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
