package dunlin.http.message;

import com.fasterxml.jackson.core.JsonGenerator;
import dunlin.diskann.Bytes;
import java.io.IOException;
import java.io.OutputStream;
import org.apache.pekko.http.javadsl.model.ContentType;
import org.apache.pekko.http.javadsl.model.ContentTypes;

/** The body of a reply, which is a JSON object unless it is {@link Binary}. It may be written more than once, and on any thread. */
@FunctionalInterface
public interface Reply {
    void writeFields(JsonGenerator out) throws IOException;

    default ContentType contentType() {
        return ContentTypes.APPLICATION_JSON;
    }

    /** Writes all of the body. */
    default void writeTo(OutputStream stream) throws IOException {
        try (JsonGenerator out = ReplyBuffer.JSON.createGenerator(stream)) {
            out.writeStartObject();
            writeFields(out);
            out.writeEndObject();
            out.writeRaw('\n');
        }
    }

    /** Bytes that are sent as they are. */
    record Binary(Bytes bytes) implements Reply {
        @Override
        public ContentType contentType() {
            return ContentTypes.APPLICATION_OCTET_STREAM;
        }

        @Override
        public void writeTo(OutputStream stream) throws IOException {
            stream.write(bytes.array());
        }

        @Override
        public void writeFields(JsonGenerator out) {
            throw new IllegalStateException("a binary reply has no fields");
        }
    }

    /** For work that has only begun, and so has status 202. */
    record Accepted(Reply reply) implements Reply {
        @Override
        public void writeFields(JsonGenerator out) throws IOException {
            reply.writeFields(out);
        }
    }

    /** A reply whose size the client chose, with the field to blame if it is too large to send. */
    record Sized(String field, Reply reply) implements Reply {
        @Override
        public void writeFields(JsonGenerator out) throws IOException {
            reply.writeFields(out);
        }
    }
}
