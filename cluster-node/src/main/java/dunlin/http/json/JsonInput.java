package dunlin.http.json;

import static java.nio.charset.StandardCharsets.US_ASCII;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonStreamContext;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import dunlin.diskann.Bytes;
import dunlin.http.message.Fault;
import dunlin.http.message.Problem;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.LongConsumer;
import java.util.regex.Pattern;
import org.apache.pekko.util.ByteString;
import org.jspecify.annotations.Nullable;

/**
 * A strict, streaming reader of a request body. Each method reads the value that the reader stands at, and a
 * {@link Problem} that it throws names the path to that value.
 */
public final class JsonInput {
    private static final JsonFactory JSON = JsonFactory.builder()
            .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
            .enable(StreamReadFeature.USE_FAST_DOUBLE_PARSER)
            .disable(JsonFactory.Feature.INTERN_FIELD_NAMES)
            // The size of the body bounds strings, and only rawObject follows nesting, with a limit of its own.
            .streamReadConstraints(StreamReadConstraints.builder()
                    .maxStringLength(Integer.MAX_VALUE)
                    .maxNestingDepth(Integer.MAX_VALUE)
                    .build())
            .build();

    /** What Jackson's messages say to a programmer who uses Jackson. */
    private static final Pattern ADVICE = Pattern.compile(
            " \\((start marker|for \\w+ starting) at .*|: enable `.*| \\(not recognized as one since .*|, from `[^`]*`",
            Pattern.DOTALL);

    private static final Set<String> NULLABLE = Set.of("attributes", "ttlSeconds", "expiresAt");

    private static final JsonParser.Feature NON_FINITE = JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS.mappedFeature();

    /** Reads one value. */
    public interface Reader<T> {
        T read(JsonInput in) throws IOException;
    }

    private final byte[] text;
    private final JsonParser parser;

    private final LongConsumer reserve;

    private JsonInput(byte[] text, JsonParser parser, LongConsumer reserve) {
        this.reserve = reserve;
        this.text = text;
        this.parser = parser;
    }

    /**
     * The heap that reading a body takes, besides the body and its filters: a copy in one array, the strings, and for
     * each value an object or a float.
     */
    public static long heapBytes(ByteString body) {
        long bytes = 2L * body.length();
        for (ByteBuffer piece : body.getByteBuffers()) {
            for (int i = piece.position(); i < piece.limit(); i++) {
                byte next = piece.get(i);
                bytes += (next == '"' ? 16 : 0) + (next == ',' ? 2 : 0);
            }
        }
        return bytes;
    }

    /** Reads a body that holds one JSON object and nothing else. */
    public static <T> T read(ByteString body, Reader<T> reader) {
        return read(body, _ -> {}, reader);
    }

    /** The same, but {@code reserve} is told of the heap that each filter is about to take, and may refuse by throwing. */
    public static <T> T read(ByteString body, LongConsumer reserve, Reader<T> reader) {
        byte[] text = Unicode.bodyAsUtf8(body);
        // From such a start Jackson would guess another encoding, and its offsets would not be those of the bytes.
        if (text.length > 1 && (text[0] <= 0 || text[1] == 0)) {
            throw Problem.invalid("body", "must be a JSON object in UTF-8");
        }
        try (JsonParser parser = JSON.createParser(text)) {
            return new JsonInput(text, parser, reserve).document(reader);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private <T> T document(Reader<T> reader) throws IOException {
        try {
            if (parser.nextToken() == null) {
                throw invalid("is empty, and must be a JSON object");
            }
            T value = reader.read(this);
            for (int at = (int) parser.currentLocation().getByteOffset(); at < text.length; at++) {
                if (" \t\r\n".indexOf(text[at]) < 0) {
                    throw invalid("has more text after its JSON object, at offset " + at);
                }
            }
            return value;
        } catch (JsonProcessingException e) {
            throw badJson(e, parser.getParsingContext());
        }
    }

    private Problem badJson(JsonProcessingException e, JsonStreamContext at) {
        JsonLocation where = e.getLocation() == null ? parser.currentLocation() : e.getLocation();
        return problem(
                at,
                e instanceof StreamConstraintsException ? Fault.OVER_LIMIT : Fault.INVALID,
                "bad JSON at line " + where.getLineNr() + ", column " + where.getColumnNr() + ": "
                        + ADVICE.matcher(e.getOriginalMessage()).replaceAll(""));
    }

    void reserve(long bytes) {
        reserve.accept(bytes);
    }

    public void beginObject() {
        expect(JsonToken.START_OBJECT, "an object");
    }

    /**
     * Moves to the value of the object's next field, or returns false at its end. A field that is null counts as left
     * out, except where null removes something.
     */
    public boolean nextField(List<String> known) throws IOException {
        return nextField(known, "");
    }

    /** The same, with one more field whose null means something here. */
    public boolean nextField(List<String> known, String nullable) throws IOException {
        while (parser.nextToken() == JsonToken.FIELD_NAME) {
            if (!known.contains(field())) {
                throw invalid("unknown field; the fields here are " + String.join(", ", known));
            }
            if (parser.nextToken() != JsonToken.VALUE_NULL || NULLABLE.contains(field()) || field().equals(nullable)) {
                return true;
            }
        }
        return false;
    }

    public String field() throws IOException {
        return parser.currentName();
    }

    /** At the end of an object, the value of a field that it must have. */
    public <T> T required(String field, @Nullable T value) {
        if (value == null) {
            String parent = path(parser.getParsingContext());
            throw Problem.invalid(parent.isEmpty() ? field : parent + "." + field, "is required");
        }
        return value;
    }

    public <T> List<T> list(Reader<T> item, int maxLength) throws IOException {
        expect(JsonToken.START_ARRAY, "an array");
        List<T> items = new ArrayList<>();
        while (parser.nextToken() != JsonToken.END_ARRAY) {
            if (items.size() == maxLength) {
                throw problem(Fault.OVER_LIMIT, "is past the limit of " + maxLength + " in one request");
            }
            items.add(item.read(this));
        }
        return items;
    }

    public boolean isAt(JsonToken token) {
        return parser.hasToken(token);
    }

    public boolean bool() {
        if (!isAt(JsonToken.VALUE_FALSE)) {
            expect(JsonToken.VALUE_TRUE, "true or false");
        }
        return isAt(JsonToken.VALUE_TRUE);
    }

    public String string() throws IOException {
        expect(JsonToken.VALUE_STRING, "a string");
        return parser.getText();
    }

    /** One of some lower-case words, in any case. */
    public <T> T choice(Map<String, T> words) throws IOException {
        T value = words.get(string().toLowerCase(Locale.ROOT));
        if (value == null) {
            throw invalid("must be one of " + String.join(", ", new TreeSet<>(words.keySet())));
        }
        return value;
    }

    public double number() throws IOException {
        expectNumber("a number");
        return parser.getDoubleValue();
    }

    /** A whole number, which may be spelled {@code 10.0} or {@code 1e3}. */
    public long whole(long min, long max) throws IOException {
        String expected = "a whole number from " + min + " to " + max;
        expectNumber(expected);
        long value;
        try {
            value = parser.getDecimalValue().longValueExact();
        } catch (ArithmeticException | NumberFormatException _) {
            throw invalid("must be " + expected);
        }
        if (value < min || value > max) {
            throw problem(value < min ? Fault.INVALID : Fault.OVER_LIMIT, "must be " + expected);
        }
        return value;
    }

    public int positive(int max) throws IOException {
        return (int) whole(1, max);
    }

    /** An array of numbers, each rounded to the nearest float32. A fault is laid at the array. */
    float[] floats(int maxLength) throws IOException {
        JsonStreamContext owner = parser.getParsingContext().getParent();
        try {
            return floats(owner, maxLength);
        } catch (JsonProcessingException e) {
            throw badJson(e, owner);
        }
    }

    private float[] floats(JsonStreamContext owner, int maxLength) throws IOException {
        float[] values = new float[Math.min(128, maxLength)];
        int length = 0;
        for (JsonToken token = parser.nextToken(); token != JsonToken.END_ARRAY; token = parser.nextToken()) {
            if (!token.isNumeric()) {
                throw problem(owner, Fault.INVALID, "component " + length + " must be a number, not " + found());
            }
            if (length == maxLength) {
                throw problem(owner, Fault.OVER_LIMIT, "has more than " + maxLength + " dimensions");
            }
            if (length == values.length) {
                values = Arrays.copyOf(values, Math.min(4 * length, maxLength));
            }
            values[length] = parser.getFloatValue();
            if (Float.isInfinite(values[length])) {
                throw problem(owner, Fault.INVALID, "component " + length + " is beyond the range of float32");
            }
            length++;
        }
        return Arrays.copyOf(values, length);
    }

    /**
     * An object byte for byte as it was sent, so that its numbers, order and spelling stay the user's. Only the NaN and
     * infinities that Python writes become null, since a reply could not hold them.
     */
    public Bytes rawObject(int maxDepth) throws IOException {
        beginObject();
        JsonStreamContext owner = parser.getParsingContext().getParent();
        int from = (int) parser.currentTokenLocation().getByteOffset();
        var object = new ByteArrayOutputStream();
        parser.enable(NON_FINITE);
        while (parser.getParsingContext() != owner) {
            if (parser.getParsingContext().getNestingDepth() - owner.getNestingDepth() > maxDepth) {
                throw problem(owner, Fault.OVER_LIMIT, "is nested deeper than " + maxDepth + " levels");
            }
            if (parser.nextToken() == JsonToken.VALUE_NUMBER_FLOAT && parser.isNaN()) {
                int word = (int) parser.currentTokenLocation().getByteOffset();
                object.write(text, from, word - from);
                object.writeBytes("null".getBytes(US_ASCII));
                from = word + parser.getTextLength();
            }
        }
        parser.disable(NON_FINITE);
        object.write(text, from, (int) parser.currentLocation().getByteOffset() - from);
        return Bytes.wrap(object.toByteArray());
    }

    /** For a switch over the known fields that lacks a case for one of them. */
    public IllegalStateException unread() throws IOException {
        return new IllegalStateException("Nothing reads the field " + field());
    }

    Problem wrongType(String expected) {
        return invalid("must be " + expected + ", not " + found());
    }

    public Problem invalid(String reason) {
        return problem(Fault.INVALID, reason);
    }

    Problem problem(Fault fault, String reason) {
        return problem(parser.getParsingContext(), fault, reason);
    }

    /** For a fault inside the value, at a path that goes on from its own. */
    Problem problemInside(String rest, Fault fault, String reason) {
        return new Problem(fault, path(parser.getParsingContext()) + rest, reason);
    }

    private static Problem problem(JsonStreamContext at, Fault fault, String reason) {
        String path = path(at);
        return new Problem(fault, path.isEmpty() ? "body" : path, reason);
    }

    private void expect(JsonToken token, String expected) {
        if (!isAt(token)) {
            throw wrongType(expected);
        }
    }

    private void expectNumber(String expected) {
        if (!parser.currentToken().isNumeric()) {
            throw wrongType(expected);
        }
    }

    private String found() {
        return switch (parser.currentToken()) {
            case START_OBJECT -> "an object";
            case START_ARRAY -> "an array";
            case VALUE_STRING -> "a string";
            case VALUE_NUMBER_INT, VALUE_NUMBER_FLOAT -> "a number";
            case VALUE_TRUE, VALUE_FALSE -> "a boolean";
            default -> "null";
        };
    }

    private static String path(JsonStreamContext innermost) {
        Deque<String> steps = new ArrayDeque<>();
        for (JsonStreamContext level = innermost; !level.inRoot(); level = level.getParent()) {
            if (level.inArray() && level.hasCurrentIndex()) {
                steps.push("[" + level.getCurrentIndex() + "]");
            } else if (level.hasCurrentName()) {
                steps.push((level.getParent().inRoot() ? "" : ".") + level.getCurrentName());
            }
        }
        return String.join("", steps);
    }
}
