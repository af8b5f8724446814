package dunlin.http.json;

import com.fasterxml.jackson.core.JsonToken;
import dunlin.diskann.Bytes;
import dunlin.diskann.Vector;
import dunlin.diskann.attributes.FieldPath;
import dunlin.diskann.attributes.Projection;
import dunlin.diskann.filter.ConditionException;
import dunlin.diskann.filter.Filter;
import dunlin.diskann.filter.FilterException;
import dunlin.http.message.Fault;
import dunlin.service.Lifetime;
import dunlin.service.Limits;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.DateTimeException;
import java.time.Instant;
import java.util.Base64;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Reads the values that several requests share. {@link ValueOutput} writes them in the same forms. */
public final class ValueInput {
    private static final List<String> BINARY_NAME = List.of("base64");

    private static final int MAX_FIELDS = 256;

    /** No attributes nest deeper. */
    private static final int MAX_KEYS = 512;

    private ValueInput() {}

    /** A string, or {@code {"base64": "..."}} for any bytes. */
    public static Bytes name(JsonInput in) throws IOException {
        if (in.isAt(JsonToken.VALUE_STRING)) {
            return text(in);
        }
        if (!in.isAt(JsonToken.START_OBJECT)) {
            throw in.wrongType("a string");
        }
        byte[] bytes = null;
        while (in.nextField(BINARY_NAME)) {
            bytes = base64(in);
        }
        return Bytes.wrap(in.required("base64", bytes));
    }

    public static Bytes text(JsonInput in) throws IOException {
        String text = in.string();
        if (!Unicode.isWellFormed(text)) {
            throw in.invalid("has half of a surrogate pair, which UTF-8 cannot hold");
        }
        return Bytes.utf8(text);
    }

    public static Vector vector(JsonInput in, Limits limits) throws IOException {
        Vector vector;
        if (in.isAt(JsonToken.START_ARRAY)) {
            vector = Vector.of(in.floats(limits.dimensions()));
        } else if (in.isAt(JsonToken.VALUE_STRING)) {
            byte[] bytes = base64(in);
            if (bytes.length % Float.BYTES != 0) {
                throw in.invalid("decodes to " + bytes.length + " bytes, but each float32 takes 4");
            }
            vector = Vector.fromLittleEndian(ByteBuffer.wrap(bytes));
        } else {
            throw in.wrongType("an array of numbers or a base64 string");
        }
        if (vector.dimensions() == 0) {
            throw in.invalid("must have at least one component");
        }
        return vector;
    }

    /**
     * The value of {@code attributes} or of {@code attributesBase64}; empty for none. A null in the first may stand
     * beside the second, as it does in a reply.
     *
     * @param earlier what the other of the two fields gave, if it came first
     */
    public static Bytes attributes(JsonInput in, Limits limits, @Nullable Bytes earlier) throws IOException {
        if (in.isAt(JsonToken.VALUE_NULL)) {
            return earlier == null ? Bytes.EMPTY : earlier;
        }
        if (earlier != null && !earlier.isEmpty()) {
            throw in.invalid("give attributes or attributesBase64, not both");
        }
        return in.field().equals("attributes") ? in.rawObject(limits.jsonDepth()) : Bytes.wrap(base64(in));
    }

    /**
     * The value of {@code ttlSeconds} or of {@code expiresAt}. A null may stand beside the other.
     *
     * @param earlier what the other of the two fields gave, if it came first
     */
    public static Lifetime lifetime(JsonInput in, Lifetime earlier) throws IOException {
        if (in.isAt(JsonToken.VALUE_NULL)) {
            return earlier.equals(Lifetime.KEEP) ? Lifetime.FOREVER : earlier;
        }
        if (!earlier.equals(Lifetime.KEEP) && !earlier.equals(Lifetime.FOREVER)) {
            throw in.invalid("give ttlSeconds or expiresAt, not both");
        }
        if (in.field().equals("expiresAt")) {
            return Lifetime.until(time(in).toEpochMilli());
        }
        double millis = 1000 * in.number();
        if (millis <= 0 || millis > Lifetime.LATEST) {
            throw in.invalid(millis <= 0 ? "must be above 0, or null for no expiry" : "ends after the year 9999");
        }
        return Lifetime.fromNow(Math.max(1, Math.round(millis)));
    }

    /** The same, where a slip of the pen is not to end something at once. */
    public static Lifetime lifetimeAhead(JsonInput in, Lifetime earlier) throws IOException {
        Lifetime lifetime = lifetime(in, earlier);
        if (lifetime.kind() == Lifetime.Kind.UNTIL && lifetime.millis() <= System.currentTimeMillis()) {
            throw in.invalid("has passed");
        }
        return lifetime;
    }

    public static Filter filter(JsonInput in, Limits limits) throws IOException {
        return filter(in, text(in), limits);
    }

    /** For a text that was made from the value. */
    public static Filter filter(JsonInput in, Bytes text, Limits limits) {
        in.reserve(Filter.heapBytes(Math.min(text.length(), limits.filterBytes())));
        try {
            return Filter.parse(text, limits.filterBytes(), limits.filterDepth());
        } catch (FilterException e) {
            throw in.problem(e.isTooLarge() ? Fault.OVER_LIMIT : Fault.INVALID, String.valueOf(e.getMessage()));
        }
    }

    public static Filter condition(JsonInput in, Limits limits) throws IOException {
        return condition(in, in.rawObject(limits.filterDepth()), limits);
    }

    /** For the JSON that was just read from the value. */
    public static Filter condition(JsonInput in, Bytes json, Limits limits) {
        in.reserve(Filter.heapBytes(Math.min(json.length(), limits.filterBytes())));
        try {
            return Filter.parseCondition(json, limits.filterBytes(), limits.filterDepth());
        } catch (ConditionException e) {
            throw in.problemInside(e.path(), e.isTooLarge() ? Fault.OVER_LIMIT : Fault.INVALID, e.reason());
        }
    }

    /** A dotted path, or an array of keys. */
    public static FieldPath path(JsonInput in, Limits limits) throws IOException {
        if (!in.isAt(JsonToken.START_ARRAY) && !in.isAt(JsonToken.VALUE_STRING)) {
            throw in.wrongType(FieldPath.EXPECTED);
        }
        Optional<FieldPath> path = in.isAt(JsonToken.START_ARRAY)
                ? Optional.of(new FieldPath(in.list(key -> key(key, limits), MAX_KEYS)))
                : FieldPath.dotted(key(in, limits));
        return path.filter(found -> !found.names().isEmpty())
                .orElseThrow(() -> in.invalid("must be " + FieldPath.EXPECTED));
    }

    /** The attributes that a reply is to have. */
    public static Projection fields(JsonInput in, Limits limits) throws IOException {
        return new Projection(in.list(item -> path(item, limits), MAX_FIELDS));
    }

    private static String key(JsonInput in, Limits limits) throws IOException {
        Bytes key = text(in);
        if (key.length() > limits.filterBytes()) {
            throw in.problem(Fault.OVER_LIMIT, "is longer than the limit of " + limits.filterBytes() + " bytes");
        }
        in.reserve(Filter.heapBytes(key.length()));
        return key.toString();
    }

    public static Instant time(JsonInput in) throws IOException {
        String expected = "must be a time from 1970 to 9999, such as 2030-01-31T09:30:00Z";
        try {
            Instant time = Instant.parse(in.string());
            long millis = time.toEpochMilli();
            if (millis < 0 || millis > Lifetime.LATEST) {
                throw in.invalid(expected);
            }
            return time;
        } catch (DateTimeException | ArithmeticException _) {
            throw in.invalid(expected);
        }
    }

    /** In either alphabet of RFC 4648, with or without padding. */
    private static byte[] base64(JsonInput in) throws IOException {
        try {
            return Base64.getDecoder().decode(in.string().replace('-', '+').replace('_', '/'));
        } catch (IllegalArgumentException _) {
            throw in.invalid("is not base64");
        }
    }
}
