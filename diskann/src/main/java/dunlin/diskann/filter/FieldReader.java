package dunlin.diskann.filter;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import dunlin.diskann.Bytes;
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

    /** No operator looks into an array inside an array. */
    private static final Value INNER_ARRAY = new Value.Array(List.of());

    private final Step root = new Step();
    private final int fields;

    /** Lets the arrays of a block share their strings, which are mostly a few tags. */
    private final Map<String, Text> texts = new HashMap<>();

    private int document;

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
        @Nullable Value[] values = new Value[fields];
        if (!attributes.isEmpty() && !readInto(attributes, values)) {
            Arrays.fill(values, null);
        }
        return values;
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
                values[root.field] = Value.Real.TRUE;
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
                values[step.field] = token == JsonToken.START_ARRAY ? array(json) : scalar(json);
            }
        }
    }

    /** Null for an array with an object in it, which Redis takes for missing like the object itself. */
    private @Nullable Value array(JsonParser json) throws IOException {
        List<Value> items = new ArrayList<>();
        boolean holdsObject = false;
        int depth = 1;
        while (depth > 0) {
            JsonToken token = json.nextToken();
            if (token == JsonToken.END_ARRAY) {
                depth--;
            } else if (token == JsonToken.START_OBJECT) {
                holdsObject = true;
                json.skipChildren();
            } else if (token == JsonToken.START_ARRAY) {
                if (depth++ == 1) {
                    items.add(INNER_ARRAY);
                }
            } else if (depth == 1) {
                items.add(scalar(json));
            }
        }
        return holdsObject ? null : new Value.Array(List.copyOf(items));
    }

    private Value scalar(JsonParser json) throws IOException {
        return switch (json.currentToken()) {
            case VALUE_STRING -> texts.computeIfAbsent(json.getText(), text -> Text.of(text.getBytes(UTF_8)));
            case VALUE_TRUE -> Value.Real.TRUE;
            case VALUE_FALSE -> Value.Real.FALSE;
            case VALUE_NULL -> Value.Null.VALUE;
            default -> new Value.Real(Double.parseDouble(json.getText()));
        };
    }

    /** A node of the tree that the paths form. */
    private static final class Step {
        final Map<String, Step> children = new HashMap<>();
        int field = -1;
        int lastSeenIn;
    }
}
