package dunlin.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.annotation.JsonValue;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;

/** A condition on ids and attributes, such as {@code Where.field("year").gte(2020)}. Nothing is converted: "12" is not 12. */
public final class Where {
    /** Holds of every element. */
    public static final Where ALL = allOf(List.of());

    private final Object json;

    private Where(Object json) {
        this.json = json;
    }

    /** A dotted path, which goes through arrays. */
    public static Field field(String path) {
        return new Field(List.of(path));
    }

    /** A key of a framework's metadata. One with a dot may name a nested field, or one that has the dot in its name. */
    public static Field key(String key) {
        return new Field(key.matches("[^.]+(\\.[^.]+)+") ? List.of(List.of(key), key) : List.of(List.of(key)));
    }

    public static Where ids(Collection<String> ids) {
        return new Where(Map.of("ids", Wire.names(ids)));
    }

    public static Where allOf(Collection<Where> conditions) {
        return new Where(Map.of("and", List.copyOf(conditions)));
    }

    public static Where anyOf(Collection<Where> conditions) {
        return new Where(Map.of("or", List.copyOf(conditions)));
    }

    public static Where not(Where condition) {
        return new Where(Map.of("not", condition));
    }

    public Where and(Where other) {
        return allOf(List.of(this, other));
    }

    public Where or(Where other) {
        return anyOf(List.of(this, other));
    }

    /** As JSON. */
    @Override
    public String toString() {
        return new String(Wire.encode(json), UTF_8);
    }

    @JsonValue
    Object json() {
        return json;
    }

    /** A test of an array holds if it holds of a member, and a test of a missing field is false. */
    public static final class Field {
        private final List<Object> paths;

        private Field(List<Object> paths) {
            this.paths = paths;
        }

        public Where eq(Object value) {
            return test("eq", value);
        }

        public Where in(Collection<?> values) {
            return test("in", new ArrayList<>(values));
        }

        public Where gt(Object value) {
            return test("gt", value);
        }

        public Where gte(Object value) {
            return test("gte", value);
        }

        public Where lt(Object value) {
            return test("lt", value);
        }

        public Where lte(Object value) {
            return test("lte", value);
        }

        /** The field is there, and is not null. */
        public Where exists() {
            return test("exists", true);
        }

        public Where all(Collection<?> members) {
            return test("all", new ArrayList<>(members));
        }

        public Where prefix(String start) {
            return test("prefix", start);
        }

        public Where contains(String part) {
            return test("contains", part);
        }

        /** The text has every one of these words. */
        public Where match(String words) {
            return test("match", words);
        }

        /** One object of the array satisfies a condition, whose fields are relative to it. */
        public Where some(Where condition) {
            return test("some", condition);
        }

        public Where near(double latitude, double longitude, double meters) {
            return test("near", Map.of("lat", latitude, "lon", longitude, "meters", meters));
        }

        private Where test(String name, Object operand) {
            List<Where> tests = paths.stream()
                    .map(path -> new Where(Map.of("field", path, name, operand)))
                    .toList();
            return tests.size() == 1 ? tests.get(0) : anyOf(tests);
        }
    }
}
