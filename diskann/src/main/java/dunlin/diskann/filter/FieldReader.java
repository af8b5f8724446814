package dunlin.diskann.filter;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import dunlin.diskann.Bytes;
import dunlin.diskann.filter.value.Array;
import dunlin.diskann.filter.value.Numeric;
import dunlin.diskann.filter.value.Text;
import dunlin.diskann.filter.value.Value;
import dunlin.diskann.memory.Meter;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Picks several fields out of attributes in one pass over their JSON. For one thread and one block. */
final class FieldReader {
    // The attributes passed the node's own limits when they were stored, so Jackson's must not hide any.
    private static final JsonFactory JSON = JsonFactory.builder()
            .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
            .disable(JsonFactory.Feature.CHARSET_DETECTION)
            .disable(JsonFactory.Feature.INTERN_FIELD_NAMES)
            .disable(JsonFactory.Feature.FAIL_ON_SYMBOL_HASH_OVERFLOW)
            .streamReadConstraints(StreamReadConstraints.builder()
                    .maxNestingDepth(Integer.MAX_VALUE)
                    .maxNameLength(Integer.MAX_VALUE)
                    .maxNumberLength(Integer.MAX_VALUE)
                    .maxStringLength(Integer.MAX_VALUE)
                    .build())
            .build();

    /** Bounds the recursion over arrays in arrays. No node stores attributes that nest deeper. */
    private static final int MAX_DEPTH = 512;

    /** A string is in the attributes, in Jackson's buffer of chars, and then copied three times. */
    private static final long PARSING_BYTES_PER_BYTE = 6;

    /** In components of vectors. */
    private static final long COST_OF_BYTE = 8;

    /** What a value takes besides its text: its objects, and its place in a list or a map. */
    private static final int VALUE_BYTES = 48;

    private final Step root = new Step();
    private final int fields;

    /** Lets the arrays of a block share their strings, which are mostly a few tags. */
    private final Map<String, Text> texts = new HashMap<>();

    private final Meter meter = Meter.current();
    private int document;

    /** The heap that the values read so far hold. */
    private long heldBytes;

    /** The heap that parsing the present attributes may take besides. */
    private long parsingBytes;

    FieldReader(List<FieldPath> paths) {
        fields = paths.size();
        for (int i = 0; i < fields; i++) {
            Step step = root;
            for (String name : paths.get(i).names()) {
                step = step.children.computeIfAbsent(name, _ -> new Step());
            }
            step.field = i;
        }
    }

    /** The value at each path, or null where there is none. All are null if the attributes are not JSON. */
    @Nullable
    Value[] read(Bytes attributes) {
        parsingBytes = PARSING_BYTES_PER_BYTE * attributes.length();
        meter.work(COST_OF_BYTE * attributes.length());
        hold(0);
        @Nullable Value[] values = new Value[fields];
        if (!attributes.isEmpty() && !readInto(attributes, values)) {
            Arrays.fill(values, null);
        }
        return values;
    }

    long heldBytes() {
        return heldBytes;
    }

    private void hold(long bytes) {
        heldBytes += bytes;
        meter.borrow(heldBytes + parsingBytes);
    }

    private Text text(String text) {
        Text value = Text.of(text.getBytes(UTF_8));
        // The string is held as the key of the map too.
        hold(value.memoryBytes() + text.length() + VALUE_BYTES);
        return value;
    }

    private boolean readInto(Bytes attributes, @Nullable Value[] values) {
        document++;
        try (JsonParser json = JSON.createParser(attributes.array())) {
            JsonToken first = json.nextToken();
            if (first == JsonToken.START_OBJECT) {
                readObject(json, values);
            } else {
                json.skipChildren();
            }
            if (root.field >= 0) {
                values[root.field] = Value.Bool.TRUE;
            }
            return first != null && json.nextToken() == null;
        } catch (IOException notJson) {
            return false;
        }
    }

    private void readObject(JsonParser json, @Nullable Value[] values) throws IOException {
        Deque<Step> open = new ArrayDeque<>();
        open.push(root);
        while (!open.isEmpty()) {
            String name = json.nextFieldName();
            if (name == null) {
                open.pop();
                continue;
            }
            JsonToken token = json.nextToken();
            Step step = open.element().children.get(name);
            // Of two equal keys the first counts, as in Redis.
            if (step == null || step.lastSeenIn == document) {
                json.skipChildren();
                continue;
            }
            step.lastSeenIn = document;
            if (token == JsonToken.START_OBJECT) {
                open.push(step);
            } else if (step.field < 0) {
                json.skipChildren();
            } else {
                values[step.field] = token == JsonToken.START_ARRAY ? array(json, 1) : scalar(json);
            }
        }
    }

    /** Null for an array with an object in it, which Redis takes for missing like the object itself. */
    private @Nullable Value array(JsonParser json, int depth) throws IOException {
        hold(2 * VALUE_BYTES);
        List<Value> items = new ArrayList<>();
        boolean holdsObject = false;
        for (JsonToken token = json.nextToken(); token != JsonToken.END_ARRAY; token = json.nextToken()) {
            Value item = item(json, depth);
            if (item == null) {
                holdsObject = true;
            } else {
                items.add(item);
            }
        }
        return holdsObject ? null : Array.of(items);
    }

    private @Nullable Value item(JsonParser json, int depth) throws IOException {
        if (!json.currentToken().isStructStart()) {
            return scalar(json);
        }
        boolean isArray = json.hasToken(JsonToken.START_ARRAY);
        if (isArray && depth < MAX_DEPTH) {
            return array(json, depth + 1);
        }
        json.skipChildren();
        // What was not read must equal nothing.
        return isArray ? Numeric.NAN : null;
    }

    private Value scalar(JsonParser json) throws IOException {
        hold(VALUE_BYTES);
        return switch (json.currentToken()) {
            case VALUE_STRING -> texts.computeIfAbsent(json.getText(), this::text);
            case VALUE_TRUE -> Value.Bool.TRUE;
            case VALUE_FALSE -> Value.Bool.FALSE;
            case VALUE_NULL -> Value.Null.VALUE;
            // Python writes NaN, Infinity and -Infinity, where JavaScript writes null.
            default -> json.isNaN() ? Value.Null.VALUE : Numeric.parse(json.getText());
        };
    }

    /** A node of the tree that the paths form. */
    private static final class Step {
        final Map<String, Step> children = new HashMap<>();
        int field = -1;
        int lastSeenIn;
    }
}
