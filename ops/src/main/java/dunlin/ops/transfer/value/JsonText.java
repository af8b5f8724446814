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
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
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

    private static final Pattern NOT_FINITE = Pattern.compile("NaN|-?Infinity");
    private static final Pattern ONE_ROW = Pattern.compile("\\[\\s*(\\[[^\\[\\]]*])\\s*]");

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
                parser.nextToken();
                if (fields.put(name, value(parser, object)) != null) {
                    throw new Misfit("the field " + Quoted.of(name) + " is given twice");
                }
            }
            return fields;
        });
    }

    /** The text of each item of an array. */
    public static List<String> items(String array) {
        return read(array, parser -> {
            List<String> items = new ArrayList<>();
            while (parser.nextToken() != JsonToken.END_ARRAY) {
                items.add(value(parser, array));
            }
            return items;
        });
    }

    /** Puts null for the NaN and Infinity that Python writes. */
    public static String withoutNaN(String json) {
        if (!json.contains("NaN") && !json.contains("Infinity")) {
            return json;
        }
        var out = new StringBuilder(json.length());
        Matcher word = NOT_FINITE.matcher(json);
        boolean inString = false;
        for (int at = 0; at < json.length(); at++) {
            char c = json.charAt(at);
            if (!inString
                    && "NI-".indexOf(c) >= 0
                    && word.region(at, json.length()).lookingAt()) {
                out.append("null");
                at = word.end() - 1;
                continue;
            }
            out.append(c);
            inString ^= c == '"';
            if (c == '\\' && at + 1 < json.length()) {
                out.append(json.charAt(++at));
            }
        }
        return out.toString();
    }

    /** What a string holds, or the spelling of a number or a word. */
    public static String scalar(String value) {
        return read(value, JsonParser::getText);
    }

    /** An array of numbers, which may be in quotes, or a matrix of one row. */
    public static Vector vector(String array) {
        Matcher row = ONE_ROW.matcher(array);
        return read(row.matches() ? row.group(1) : array, parser -> {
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

    /** What a parser has against its input, for a user. */
    public static String cause(JsonProcessingException e) {
        String cause = ADVICE.matcher(e.getOriginalMessage()).replaceAll("");
        return cause.startsWith("Unexpected end-of-input")
                ? "bad JSON: the row is cut short, or a quote or bracket is left open"
                : "bad JSON: " + cause;
    }

    private static String value(JsonParser parser, String source) throws IOException {
        JsonToken token = parser.currentToken();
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
            throw new Misfit(cause(e));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
