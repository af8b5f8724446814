package dunlin.diskann.filter;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadFeature;
import dunlin.diskann.Bytes;
import dunlin.diskann.attributes.FieldPath;
import dunlin.diskann.attributes.FieldReader;
import dunlin.diskann.filter.value.Array;
import dunlin.diskann.filter.value.Numeric;
import dunlin.diskann.filter.value.Operator;
import dunlin.diskann.filter.value.Struct;
import dunlin.diskann.filter.value.Text;
import dunlin.diskann.filter.value.Value;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;

/** Reads a condition from JSON. An instance stands at one of its values, and knows the path there for errors. */
record ConditionParser(Value value, String path, boolean inSome) {
    private static final JsonFactory JSON = JsonFactory.builder()
            .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
            .disable(JsonFactory.Feature.CHARSET_DETECTION)
            .disable(JsonFactory.Feature.INTERN_FIELD_NAMES)
            .build();

    private static final String TESTS =
            "eq, ne, in, gt, gte, lt, lte, exists, all, prefix, contains, match, some, near";

    /** The text must not nest deeper than recursion can follow. */
    static Condition parse(Bytes text) {
        try (JsonParser json = JSON.createParser(text.array())) {
            if (json.nextToken() != JsonToken.START_OBJECT) {
                throw new ConditionException("", "must be a JSON object", false);
            }
            Value whole = FieldReader.readWhole(json);
            if (json.nextToken() != null) {
                throw new ConditionException("", "has more text after its object", false);
            }
            return new ConditionParser(whole, "", false).condition();
        } catch (IOException e) {
            String place = e instanceof JsonProcessingException bad && bad.getLocation() != null
                    ? " at byte " + bad.getLocation().getByteOffset()
                    : "";
            throw new ConditionException("", "has bad JSON or a repeated key" + place, false);
        }
    }

    /** All the keys of one object must hold. */
    private Condition condition() {
        Struct object = as(Struct.class, "a condition, which is an object");
        List<Condition> parts = new ArrayList<>();
        List<ValueTest> ofOneMember = new ArrayList<>();
        int tests = 0;
        for (String key : object.keys()) {
            ConditionParser at = member(key);
            switch (key) {
                case "and" -> parts.add(new Condition.All(at.list(ConditionParser::condition)));
                case "or" -> parts.add(new Condition.Any(at.list(ConditionParser::condition)));
                case "not" -> parts.add(new Condition.Not(at.condition()));
                case "ids" -> parts.add(at.ids());
                case "field" -> {}
                case "ne", "exists", "all" -> {
                    parts.add(at.ofWholeField(key, member("field").field()));
                    tests++;
                }
                default -> {
                    ofOneMember.add(at.ofMember(key));
                    tests++;
                }
            }
        }
        if (!ofOneMember.isEmpty()) {
            parts.add(new Condition.Test(member("field").field(), new ValueTest.OneMember(ofOneMember)));
        }
        if (tests == 0 && object.get("field") != null) {
            throw invalid("needs a test beside its field: " + TESTS);
        }
        if (parts.isEmpty()) {
            throw invalid("is empty, and needs and, or, not, ids, or a field with a test");
        }
        return parts.size() == 1 ? parts.getFirst() : new Condition.All(parts);
    }

    private Condition ofWholeField(String key, FieldPath field) {
        return switch (key) {
            case "ne" -> new Condition.Not(new Condition.Test(field, new ValueTest.OneMember(List.of(ofMember("eq")))));
            case "all" -> new Condition.Test(field, new ValueTest.HasAll(new HashSet<>(list(ConditionParser::scalar))));
            default -> {
                Condition exists = new Condition.Test(field, new ValueTest.Exists());
                yield as(Value.Bool.class, "true or false").isTrue() ? exists : new Condition.Not(exists);
            }
        };
    }

    private ValueTest ofMember(String key) {
        return switch (key) {
            case "eq" -> new ValueTest.OneOf(Set.of(scalar()));
            case "in" -> new ValueTest.OneOf(new HashSet<>(list(ConditionParser::scalar)));
            case "gt" -> order(Operator.GREATER);
            case "gte" -> order(Operator.AT_LEAST);
            case "lt" -> order(Operator.LESS);
            case "lte" -> order(Operator.AT_MOST);
            case "prefix" -> new ValueTest.Prefix(string());
            case "contains" -> new ValueTest.Contains(string());
            case "match" -> new ValueTest.Match(string().decode());
            case "some" -> new ValueTest.Some(new ConditionParser(value, path, true).condition());
            case "near" -> near();
            default -> throw invalid("unknown key; the keys here are and, or, not, ids, field, " + TESTS);
        };
    }

    private ValueTest order(Operator comparison) {
        return new ValueTest.Order(
                comparison, value instanceof Text ? value : as(Numeric.class, "a number or a string"));
    }

    private ValueTest near() {
        requireKeys("lat", "lon", "meters");
        return new ValueTest.Near(
                member("lat").number(-90, 90, "from -90 to 90"),
                member("lon").number(-180, 180, "from -180 to 180"),
                member("meters").number(0, Double.POSITIVE_INFINITY, "at least 0"));
    }

    private Condition ids() {
        if (inSome) {
            throw invalid("cannot be used inside some, since an object has no id");
        }
        return new Condition.Ids(new HashSet<>(list(ConditionParser::id)));
    }

    /** A string, or {@code {"base64": "..."}} for any bytes. */
    private Bytes id() {
        if (!(value instanceof Struct)) {
            return Bytes.wrap(string().bytes().getBytes(ISO_8859_1));
        }
        requireKeys("base64");
        ConditionParser digits = member("base64");
        try {
            return Bytes.wrap(Base64.getDecoder()
                    .decode(digits.string().bytes().replace('-', '+').replace('_', '/')));
        } catch (IllegalArgumentException _) {
            throw digits.invalid("is not base64");
        }
    }

    private FieldPath field() {
        if (value instanceof Array keys && keys.items().isEmpty()) {
            throw invalid("must have at least one key");
        }
        Optional<FieldPath> field = value instanceof Array
                ? Optional.of(new FieldPath(list(key -> key.string().decode())))
                : FieldPath.dotted(as(Text.class, FieldPath.EXPECTED).decode());
        return field.orElseThrow(() -> invalid("must be " + FieldPath.EXPECTED));
    }

    private Value scalar() {
        if (value instanceof Array || value instanceof Struct) {
            throw wrongType("a string, a number, a boolean or null");
        }
        return value;
    }

    private Text string() {
        return as(Text.class, "a string");
    }

    private double number(double least, double most, String range) {
        double number = as(Numeric.class, "a number").nearest();
        if (number < least || number > most) {
            throw invalid("must be " + range);
        }
        return number;
    }

    private <T> List<T> list(Function<ConditionParser, T> item) {
        List<T> items = new ArrayList<>();
        for (Value next : as(Array.class, "an array").items()) {
            items.add(item.apply(new ConditionParser(next, path + "[" + items.size() + "]", inSome)));
        }
        return items;
    }

    private void requireKeys(String... known) {
        String keys = String.join(", ", known);
        for (String key : as(Struct.class, "an object with " + keys).keys()) {
            if (!List.of(known).contains(key)) {
                throw member(key).invalid("unknown key; the keys here are " + keys);
            }
        }
    }

    private ConditionParser member(String key) {
        Value member = as(Struct.class, "an object").get(key);
        if (member == null) {
            throw new ConditionException(path + "." + key, "is required", false);
        }
        return new ConditionParser(member, path + "." + key, inSome);
    }

    private <T extends Value> T as(Class<T> type, String expected) {
        if (!type.isInstance(value)) {
            throw wrongType(expected);
        }
        return type.cast(value);
    }

    private ConditionException wrongType(String expected) {
        String found = switch (value) {
            case Numeric _ -> "a number";
            case Text _ -> "a string";
            case Array _ -> "an array";
            case Struct _ -> "an object";
            case Value.Bool _ -> "a boolean";
            case Value.Null _ -> "null";
        };
        return invalid("must be " + expected + ", not " + found);
    }

    private ConditionException invalid(String reason) {
        return new ConditionException(path, reason, false);
    }
}
