package dunlin.diskann.attributes;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dunlin.diskann.Bytes;
import dunlin.diskann.filter.value.Array;
import dunlin.diskann.filter.value.Numeric;
import dunlin.diskann.filter.value.Struct;
import dunlin.diskann.filter.value.Text;
import dunlin.diskann.filter.value.Value;
import dunlin.diskann.memory.Meter;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Picks several fields out of attributes in one pass over their JSON. For one thread, and a limited number of reads. */
public final class FieldReader {
    /** Bounds the recursion. No node stores attributes that nest deeper. */
    private static final int MAX_DEPTH = 512;

    /** A string is in the attributes, in Jackson's buffer of chars, and then copied three times. */
    private static final long PARSING_BYTES_PER_BYTE = 6;

    /** In components of vectors. */
    private static final long COST_OF_BYTE = 8;

    /** What a value takes besides its text: its objects, and its place in a list or a map. */
    private static final int VALUE_BYTES = 48;

    private final List<FieldPath> paths;
    private final PathTree wanted;

    /** Lets the arrays of a block share their strings, which are mostly a few tags. */
    private final Map<String, Text> texts = new HashMap<>();

    private final Meter meter = Meter.current();

    /** The heap that the values read so far hold. */
    private long heldBytes;

    /** The heap that parsing the present attributes may take besides. */
    private long parsingBytes;

    public FieldReader(List<FieldPath> paths) {
        this.paths = paths;
        wanted = PathTree.of(paths);
    }

    /** Reads all of the value that a parser stands at. */
    public static Value readWhole(JsonParser json) throws IOException {
        return new FieldReader(List.of()).value(json, PathTree.WHOLE, 0);
    }

    /** The value at each path, or null where there is none. All are null if the attributes are not JSON. */
    public @Nullable Value[] read(Bytes attributes) {
        parsingBytes = PARSING_BYTES_PER_BYTE * attributes.length();
        meter.work(COST_OF_BYTE * attributes.length());
        hold(0);
        @Nullable Value[] values = new Value[paths.size()];
        Value document = attributes.isEmpty() ? null : document(attributes);
        for (int i = 0; document != null && i < values.length; i++) {
            values[i] = paths.get(i).names().isEmpty()
                    ? Value.Bool.TRUE
                    : paths.get(i).in(document);
        }
        return values;
    }

    public long heldBytes() {
        return heldBytes;
    }

    /** The wanted parts of the attributes, or null if they are not JSON. */
    private @Nullable Value document(Bytes attributes) {
        try (JsonParser json = StoredJson.parser(attributes)) {
            JsonToken first = json.nextToken();
            Value document = first == JsonToken.START_OBJECT ? object(json, wanted, 0) : skip(json);
            return first != null && json.nextToken() == null ? document : null;
        } catch (IOException notJson) {
            return null;
        }
    }

    private Value value(JsonParser json, PathTree part, int depth) throws IOException {
        JsonToken token = json.currentToken();
        if (token.isStructStart() ? depth > MAX_DEPTH : !part.isWhole()) {
            return skip(json);
        }
        hold(token.isStructStart() ? 2 * VALUE_BYTES : VALUE_BYTES);
        return switch (token) {
            case START_OBJECT -> object(json, part, depth);
            case START_ARRAY -> array(json, part, depth);
            case VALUE_STRING -> texts.computeIfAbsent(json.getText(), this::text);
            case VALUE_TRUE -> Value.Bool.TRUE;
            case VALUE_FALSE -> Value.Bool.FALSE;
            case VALUE_NULL -> Value.Null.VALUE;
            // Python writes NaN, Infinity and -Infinity, where JavaScript writes null.
            default -> json.isNaN() ? Value.Null.VALUE : Numeric.parse(json.getText());
        };
    }

    private Struct object(JsonParser json, PathTree part, int depth) throws IOException {
        List<Map.Entry<String, Value>> members = new ArrayList<>();
        for (String key = json.nextFieldName(); key != null; key = json.nextFieldName()) {
            json.nextToken();
            PathTree child = part.child(key);
            if (child == null) {
                json.skipChildren();
            } else {
                hold(part.isWhole() ? VALUE_BYTES + key.length() : 0);
                members.add(Map.entry(key, value(json, child, depth + 1)));
            }
        }
        return Struct.of(members);
    }

    private Array array(JsonParser json, PathTree part, int depth) throws IOException {
        List<Value> items = new ArrayList<>();
        for (JsonToken token = json.nextToken(); token != JsonToken.END_ARRAY; token = json.nextToken()) {
            if (part.isWhole() || token.isStructStart()) {
                items.add(value(json, part, depth + 1));
            }
        }
        return Array.of(items);
    }

    /** What was not read must equal nothing. */
    private static Value skip(JsonParser json) throws IOException {
        json.skipChildren();
        return Numeric.NAN;
    }

    private Text text(String text) {
        Text value = Text.of(text.getBytes(UTF_8));
        // The string is held as the key of the map too.
        hold(value.memoryBytes() + text.length() + VALUE_BYTES);
        return value;
    }

    private void hold(long bytes) {
        heldBytes += bytes;
        meter.borrow(heldBytes + parsingBytes);
    }
}
