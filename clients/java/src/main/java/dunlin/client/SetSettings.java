package dunlin.client;

import java.util.List;
import java.util.Map;

/** The settings of a new set. What is left out takes the node's default. Each method gives a changed copy. */
public final class SetSettings {
    private final Map<String, Object> fields;
    private final Map<String, Object> text;

    private SetSettings(Map<String, Object> fields, Map<String, Object> text) {
        this.fields = fields;
        this.text = text;
    }

    public static SetSettings of(int dimensions) {
        return new SetSettings(Map.of("dimensions", dimensions), Map.of());
    }

    /** {@code cosine}, {@code l2}, {@code ip} or {@code cosine_normalized}. */
    public SetSettings metric(String metric) {
        return with("metric", metric);
    }

    /** {@code q8}, {@code noquant}, {@code bin} or {@code xpreq8}. */
    public SetSettings quantization(String quantization) {
        return with("quantization", quantization);
    }

    /** {@code graph}, {@code flat}, {@code hnsw}, {@code ivf-pq} or {@code scann}. */
    public SetSettings index(String kind) {
        return with("index", kind);
    }

    public SetSettings replicas(int replicas) {
        return with("replicas", replicas);
    }

    public SetSettings partitions(int partitions) {
        return with("partitions", partitions);
    }

    /** The attributes that can be searched by keyword. */
    public SetSettings textFields(String... paths) {
        return new SetSettings(fields, Wire.with(text, "fields", List.of(paths)));
    }

    /** Of those attributes, such as {@code english}. */
    public SetSettings language(String language) {
        return new SetSettings(fields, Wire.with(text, "language", language));
    }

    Map<String, Object> body() {
        return text.isEmpty() ? fields : Wire.with(fields, "text", text);
    }

    private SetSettings with(String name, Object value) {
        return new SetSettings(Wire.with(fields, name, value), text);
    }
}
