package dunlin.http;

import com.fasterxml.jackson.core.JsonGenerator;
import java.io.IOException;

/** The body of a reply, which is always a JSON object. It may be written more than once, and on any thread. */
@FunctionalInterface
interface Reply {
    void writeFields(JsonGenerator out) throws IOException;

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
