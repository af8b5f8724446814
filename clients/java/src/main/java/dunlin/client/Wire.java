package dunlin.client;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.type.TypeReference;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.module.SimpleModule;
import com.fasterxml.jackson.databind.ser.std.ToStringSerializer;
import java.io.ByteArrayOutputStream;
import java.net.URLEncoder;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.time.temporal.TemporalAccessor;
import java.util.Base64;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.jspecify.annotations.Nullable;

/** How names, vectors and attributes are spelled in requests and replies. */
final class Wire {
    static final ObjectMapper JSON = new ObjectMapper()
            .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
            .registerModule(new SimpleModule().addSerializer(TemporalAccessor.class, ToStringSerializer.instance));

    private static final TypeReference<Map<String, @Nullable Object>> MAP = new TypeReference<>() {};
    private static final char ESCAPES = '\uDC00';

    private Wire() {}

    static byte[] encode(Object body) {
        try {
            return JSON.writeValueAsBytes(body);
        } catch (JsonProcessingException e) {
            throw new IllegalArgumentException("a value cannot be stored as JSON: " + e.getOriginalMessage(), e);
        }
    }

    static Map<String, @Nullable Object> toMap(JsonNode object) {
        return object.isObject() ? JSON.convertValue(object, MAP) : Map.of();
    }

    /** A copy of some fields, with one more. */
    static Map<String, Object> with(Map<String, Object> fields, String name, Object value) {
        Map<String, Object> more = new LinkedHashMap<>(fields);
        more.put(name, requireNonNull(value, name));
        return more;
    }

    static Object name(String name) {
        return name.codePoints().anyMatch(Wire::isEscape) ? Map.of("base64", bytes(name)) : name;
    }

    static List<Object> names(Collection<String> names) {
        return names.stream().map(Wire::name).toList();
    }

    static String readName(JsonNode name) {
        if (name.isTextual()) {
            return name.asText();
        }
        var text = new StringBuilder();
        for (byte each : Base64.getDecoder().decode(name.path("base64").asText())) {
            text.append((char) (each < 0 ? ESCAPES + Byte.toUnsignedInt(each) : each));
        }
        return text.toString();
    }

    /** The dots are encoded too, since a segment of dots alone would lead to another route. */
    static String segment(String name) {
        return URLEncoder.encode(new String(bytes(name), StandardCharsets.ISO_8859_1), StandardCharsets.ISO_8859_1)
                .replace("+", "%20")
                .replace(".", "%2E");
    }

    /** Goes out as base64, which is smaller than JSON numbers and quicker for both sides. */
    static byte[] vector(float[] components) {
        ByteBuffer bytes = ByteBuffer.allocate(components.length * Float.BYTES).order(ByteOrder.LITTLE_ENDIAN);
        bytes.asFloatBuffer().put(components);
        return bytes.array();
    }

    static Map<String, Object> item(Element element) {
        return Map.of("id", name(element.id()), "vector", vector(element.vector()), "attributes", element.attributes());
    }

    static Element element(JsonNode found) {
        JsonNode numbers = found.path("vector");
        float[] vector = new float[numbers.size()];
        for (int i = 0; i < vector.length; i++) {
            vector[i] = numbers.path(i).floatValue();
        }
        return new Element(readName(found.path("id")), vector, toMap(found.path("attributes")));
    }

    static Stream<JsonNode> items(JsonNode array) {
        return StreamSupport.stream(array.spliterator(), false);
    }

    private static boolean isEscape(int codePoint) {
        return codePoint >= ESCAPES + 0x80 && codePoint <= ESCAPES + 0xFF;
    }

    private static byte[] bytes(String name) {
        var bytes = new ByteArrayOutputStream();
        name.codePoints()
                .forEach(each -> bytes.writeBytes(
                        isEscape(each)
                                ? new byte[] {(byte) each}
                                : Character.toString(each).getBytes(UTF_8)));
        return bytes.toByteArray();
    }
}
