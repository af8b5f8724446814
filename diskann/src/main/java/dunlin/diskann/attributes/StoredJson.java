package dunlin.diskann.attributes;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParseException;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import dunlin.diskann.Bytes;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Parses attributes as they were stored, and takes them apart without changing a byte of any value. */
final class StoredJson {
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

    private StoredJson() {}

    /**
     * A member of an object, or an item of an array.
     *
     * @param head the key and the colon as they were written; empty in an array
     */
    record Member(String key, Bytes head, Bytes value) {
        Member with(Bytes newValue) {
            return new Member(key, head, newValue);
        }

        boolean startsWith(char first) {
            return value.array()[0] == first;
        }
    }

    static JsonParser parser(Bytes json) throws IOException {
        return JSON.createParser(json.array());
    }

    /** The members of an object by key, in their order. Of two equal keys the first counts. Any other value has none. */
    static Map<String, Member> members(Bytes json) throws IOException {
        Map<String, Member> members = new LinkedHashMap<>();
        split(json, JsonToken.START_OBJECT).forEach(member -> members.putIfAbsent(member.key, member));
        return members;
    }

    static List<Member> items(Bytes json) throws IOException {
        return split(json, JsonToken.START_ARRAY);
    }

    static Bytes object(Collection<Member> members) {
        return join('{', members, '}');
    }

    static Bytes array(Collection<Member> items) {
        return join('[', items, ']');
    }

    private static List<Member> split(Bytes json, JsonToken container) throws IOException {
        List<Member> members = new ArrayList<>();
        try (JsonParser in = parser(json)) {
            if (in.nextToken() != container) {
                in.skipChildren();
            } else {
                while (!in.nextToken().isStructEnd()) {
                    members.add(member(json, in));
                }
            }
            if (in.nextToken() != null) {
                throw new JsonParseException(in, "there is text after the value");
            }
        }
        return members;
    }

    private static Member member(Bytes json, JsonParser in) throws IOException {
        JsonLocation start = in.currentTokenLocation();
        String key = "";
        if (in.hasToken(JsonToken.FIELD_NAME)) {
            key = in.currentName();
            in.nextToken();
        }
        JsonLocation value = in.currentTokenLocation();
        in.skipChildren().finishToken();
        return new Member(key, slice(json, start, value), slice(json, value, in.currentLocation()));
    }

    private static Bytes slice(Bytes json, JsonLocation from, JsonLocation to) {
        return Bytes.wrap(Arrays.copyOfRange(json.array(), (int) from.getByteOffset(), (int) to.getByteOffset()));
    }

    private static Bytes join(char open, Collection<Member> members, char close) {
        var out = new ByteArrayOutputStream();
        out.write(open);
        for (Member member : members) {
            if (out.size() > 1) {
                out.write(',');
            }
            out.writeBytes(member.head.array());
            out.writeBytes(member.value.array());
        }
        out.write(close);
        return Bytes.wrap(out.toByteArray());
    }
}
