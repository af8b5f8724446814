package dunlin.ops.transfer.value;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.io.JsonStringEncoder;
import dunlin.diskann.Vector;
import dunlin.ops.transfer.row.Misfit;
import dunlin.ops.transfer.row.Quoted;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.regex.Pattern;

/** Takes JSON apart without changing how its values are spelled. */
public final class JsonText {
    private static final JsonFactory FACTORY = JsonFactory.builder()
            .disable(JsonFactory.Feature.CANONICALIZE_FIELD_NAMES)
            .streamReadConstraints(StreamReadConstraints.builder()
                    .maxStringLength(Integer.MAX_VALUE)
                    .build())
            .build();

    /** What Jackson's messages say to a programmer who uses Jackson. */
    private static final Pattern ADVICE = Pattern.compile(
            " \\((start marker|for \\w+ starting) at .*|: enable `.*| \\(not recognized as one since .*|, from `[^`]*`",
            Pattern.DOTALL);

    private interface Reading<T> {
        T from(JsonParser parser) throws IOException;
    }

    private JsonText() {}

    /** The fields of an object in their order, each with the text of its value. */
    public static Map<String, String> fields(String object) {
        return read(object, parser -> {
            Map<String, String> fields = new LinkedHashMap<>();
            while (parser.nextToken() == JsonToken.FIELD_NAME) {
                String name = parser.currentName();
                if (fields.put(name, valueAfterName(parser, object)) != null) {
                    throw new Misfit("the field " + Quoted.of(name) + " is given twice");
                }
            }
            return fields;
        });
    }

    /** What a string holds, or the spelling of a number or a word. */
    public static String scalar(String value) {
        return read(value, JsonParser::getText);
    }

    /** An array of numbers, which may be in quotes. */
    public static Vector vector(String array) {
        return read(array, parser -> {
            float[] vector = new float[64];
            int length = 0;
            while (parser.nextToken() != JsonToken.END_ARRAY) {
                if (parser.currentToken().isStructStart()) {
                    throw new Misfit("the vector must be a flat list of numbers");
                }
                if (length == vector.length) {
                    vector = Arrays.copyOf(vector, 4 * length);
                }
                String text = parser.getText().strip();
                if (text.indexOf(',') >= 0 && Decimals.mayBeGrouped(text)) {
                    throw new Misfit("the comma in " + Quoted.of(text) + " may set off thousands or decimals");
                }
                vector[length++] = Decimals.component(text);
            }
            if (length == 0) {
                throw new Misfit("the vector is empty");
            }
            return Vector.of(Arrays.copyOf(vector, length));
        });
    }

    public static boolean isObject(String text) {
        return text.startsWith("{") && isStructure(text);
    }

    /** Whether the text is one object or array, with nothing around it. */
    public static boolean isStructure(String text) {
        if (!(text.startsWith("{") && text.endsWith("}")) && !(text.startsWith("[") && text.endsWith("]"))) {
            return false;
        }
        try {
            var _ = read(text, JsonParser::skipChildren);
            return true;
        } catch (Misfit _) {
            return false;
        }
    }

    public static String quote(String text) {
        var json = new StringBuilder(text.length() + 2).append('"');
        JsonStringEncoder.getInstance().quoteAsString(text, json);
        return json.append('"').toString();
    }

    private static String valueAfterName(JsonParser parser, String source) throws IOException {
        JsonToken token = parser.nextToken();
        if (token.isScalarValue() && token != JsonToken.VALUE_STRING) {
            return parser.getText();
        }
        int start = (int) parser.currentTokenLocation().getCharOffset();
        parser.skipChildren().finishToken();
        return source.substring(start, (int) parser.currentLocation().getCharOffset());
    }

    private static <T> T read(String text, Reading<T> reading) {
        // From an array, since the offsets of a long string would be those of a reader's buffer.
        try (JsonParser parser = FACTORY.createParser(text.toCharArray())) {
            parser.nextToken();
            T value = reading.from(parser);
            if (parser.nextToken() != null) {
                throw new Misfit("bad JSON: there is more text after the value");
            }
            return value;
        } catch (JsonProcessingException e) {
            String cause = ADVICE.matcher(e.getOriginalMessage()).replaceAll("");
            throw new Misfit(
                    cause.startsWith("Unexpected end-of-input")
                            ? "bad JSON: the row is cut short, or a quote or bracket is left open"
                            : "bad JSON: " + cause);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
