package dunlin.client;

import java.util.Arrays;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * An element of a set.
 *
 * @param id bytes that are not UTF-8 are held as the characters from U+DC80 to U+DCFF
 * @param vector empty in a result unless vectors were asked for. It is not copied
 * @param attributes strings, numbers, booleans, nulls, lists and maps. A write replaces them whole
 */
@SuppressWarnings("ArrayRecordComponent") // Embedding models give arrays, and equality is by content below.
public record Element(String id, float[] vector, Map<String, ? extends @Nullable Object> attributes) {
    public Element(String id, float... vector) {
        this(id, vector, Map.of());
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Element that
                && id.equals(that.id)
                && Arrays.equals(vector, that.vector)
                && attributes.equals(that.attributes);
    }

    @Override
    public int hashCode() {
        return Objects.hash(id, Arrays.hashCode(vector), attributes);
    }

    @Override
    public String toString() {
        return id + " " + attributes;
    }
}
