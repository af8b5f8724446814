package dunlin.ops.transfer.row;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The settings of a set, as they travel with its rows. They have the names that {@code PUT /v1/sets/{set}} takes. */
public final class CarriedSettings {
    /** The field or column that holds them. Only the first row fills it, so a file keeps one row for each element. */
    public static final String FIELD = "dunlinSettings";

    public static final String REDUCED_FROM = "reducedFrom";

    private static final List<String> NAMES =
            List.of("dimensions", "metric", "quantization", "index", "m", "ef", "replicas", "partitions", "text");

    private final ObjectNode fields;

    public CarriedSettings(ObjectNode fields) {
        this.fields = fields;
    }

    /** From the node's description of a set. Under a projection, the dimensions are those of the stored vectors. */
    public static CarriedSettings of(JsonNode set) {
        ObjectNode fields = JsonNodeFactory.instance.objectNode();
        NAMES.forEach(name -> fields.set(name, set.path(name.equals("replicas") ? "wantedReplicas" : name)));
        if (!set.path("text").isObject()) {
            fields.remove("text");
        }
        fields.remove("partitions");
        if (set.path("partitions").size() > 1) {
            fields.put("partitions", set.path("partitions").size());
        }
        if (set.path("reduce").isNumber()) {
            fields.set(REDUCED_FROM, set.path("dimensions"));
            fields.set("dimensions", set.path("reduce"));
        }
        return new CarriedSettings(fields);
    }

    public static CarriedSettings ofDimensions(int dimensions) {
        return new CarriedSettings(JsonNodeFactory.instance.objectNode().put("dimensions", dimensions));
    }

    public static CarriedSettings parse(String json) {
        try {
            if (new ObjectMapper().readTree(json) instanceof ObjectNode fields
                    && fields.path("dimensions").asInt() > 0) {
                return new CarriedSettings(fields);
            }
            throw new Misfit(FIELD + " must be an object that gives the dimensions");
        } catch (JsonProcessingException _) {
            throw new Misfit(FIELD + " is not JSON");
        }
    }

    public int dimensions() {
        return fields.path("dimensions").asInt();
    }

    public CarriedSettings withDimensions(int dimensions) {
        return new CarriedSettings(fields.deepCopy().put("dimensions", dimensions));
    }

    /** Unchanged for null. */
    public CarriedSettings withMetric(@Nullable String metric) {
        return metric == null ? this : new CarriedSettings(fields.deepCopy().put("metric", metric));
    }

    /** What a user must know about the rows of a set that projects its vectors. */
    public Optional<String> projection() {
        int before = fields.path(REDUCED_FROM).asInt();
        return before == 0
                ? Optional.empty()
                : Optional.of("These vectors were projected from " + before + " to " + dimensions()
                        + " dimensions, and the projection is not copied: a set made of them takes vectors of "
                        + dimensions());
    }

    public boolean holdsBytes() {
        return fields.path("quantization").asText().equals("xpreq8");
    }

    /** A body that creates such a set. */
    public ObjectNode toRequest() {
        return fields.deepCopy().retain(NAMES);
    }

    public String toJson() {
        return fields.toString();
    }
}
