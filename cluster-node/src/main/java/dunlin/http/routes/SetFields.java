package dunlin.http.routes;

import com.fasterxml.jackson.core.JsonToken;
import dunlin.diskann.IndexKind;
import dunlin.diskann.IndexSettings;
import dunlin.diskann.Metric;
import dunlin.diskann.Quantization;
import dunlin.diskann.TextSettings;
import dunlin.http.json.JsonInput;
import dunlin.http.json.ValueInput;
import dunlin.http.message.Call;
import dunlin.http.message.Problem;
import dunlin.migration.job.Reshaping;
import dunlin.persistence.Partitioning;
import dunlin.persistence.SetSettings;
import dunlin.service.Lifetime;
import dunlin.service.Limits;
import dunlin.service.SetOptions;
import dunlin.service.Write;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** The settings in a request about a set, as its fields are read. Each route takes some of them. */
final class SetFields {
    static final List<String> CREATE = List.of(
            "dimensions",
            "metric",
            "quantization",
            "index",
            "m",
            "ef",
            "reduce",
            "replicas",
            "partitions",
            "text",
            "historySeconds",
            "ttlSeconds",
            "expiresAt");
    static final List<String> PATCH = List.of("replicas", "historySeconds", "ttlSeconds", "expiresAt");
    static final List<String> REBUILD = List.of("partitions", "index", "quantization", "metric", "m", "ef", "text");

    // Beside the names that replies use are the ones that VADD takes and VINFO shows.
    static final Map<String, Metric> METRICS = Map.of(
            "cosine", Metric.COSINE,
            "l2", Metric.L2,
            "ip", Metric.IP,
            "cosine_normalized", Metric.COSINE_NORMALIZED,
            "xcosine_normalized", Metric.COSINE_NORMALIZED);
    static final Map<String, Quantization> QUANTIZATIONS = Map.of(
            "noquant", Quantization.NOQUANT,
            "f32", Quantization.NOQUANT,
            "q8", Quantization.Q8,
            "int8", Quantization.Q8,
            "bin", Quantization.BIN,
            "xpreq8", Quantization.XPREQ8);
    static final Map<String, IndexKind> INDEXES = Map.of(
            "graph",
            IndexKind.GRAPH,
            "vamana",
            IndexKind.GRAPH,
            "diskann",
            IndexKind.GRAPH,
            "flat",
            IndexKind.FLAT,
            "hnsw",
            IndexKind.HNSW,
            "ivf-pq",
            IndexKind.IVF_PQ,
            "scann",
            IndexKind.SCANN);

    private @Nullable Integer dimensions;
    private @Nullable Metric metric;
    private @Nullable Quantization quantization;
    private @Nullable IndexKind index;
    private int m;
    private int effort;
    private int reduce;
    private int partitions;
    private @Nullable TextSettings text;
    private boolean removesText;
    private OptionalInt replicas = OptionalInt.empty();
    private OptionalLong historySeconds = OptionalLong.empty();
    private Lifetime lifetime = Lifetime.KEEP;

    private SetFields() {}

    static SetFields read(Call call, List<String> known, Limits limits) {
        return JsonInput.read(call.body(), in -> {
            SetFields fields = new SetFields();
            in.beginObject();
            while (in.nextField(known, known.equals(REBUILD) ? "text" : "historySeconds")) {
                fields.read(in, limits);
            }
            return fields;
        });
    }

    Write.Create toCreate() {
        if (dimensions == null) {
            throw Problem.invalid("dimensions", "is required");
        }
        return new Write.Create(dimensions, options(), replicas, lifetime);
    }

    Write.Configure toConfigure() {
        return new Write.Configure(replicas, historySeconds, lifetime);
    }

    Reshaping toReshaping() {
        return new Reshaping(options(), removesText);
    }

    OptionalLong historySeconds() {
        return historySeconds;
    }

    private SetOptions options() {
        return new SetOptions(metric, quantization, index, m, effort, reduce, partitions, text);
    }

    private void read(JsonInput in, Limits limits) throws IOException {
        boolean isNull = in.isAt(JsonToken.VALUE_NULL);
        switch (in.field()) {
            case "dimensions" -> dimensions = in.positive(limits.dimensions());
            case "metric" -> metric = in.choice(METRICS);
            case "quantization" -> quantization = in.choice(QUANTIZATIONS);
            case "index" -> index = in.choice(INDEXES);
            case "m" -> m = (int) in.whole(IndexSettings.MIN_M, IndexSettings.MAX_M);
            case "ef" -> effort = in.positive(limits.effort());
            case "reduce" -> reduce = in.positive(limits.dimensions());
            case "replicas" -> replicas = OptionalInt.of((int) in.whole(0, SetSettings.MAX_REPLICAS));
            case "partitions" -> partitions = in.positive(Partitioning.MAX_COUNT);
            case "text" -> {
                removesText = isNull;
                text = isNull ? null : TextSetting.read(in, limits);
            }
            case "historySeconds" ->
                historySeconds = OptionalLong.of(isNull ? 0 : in.whole(0, SetSettings.MAX_HISTORY_SECONDS));
            case "ttlSeconds", "expiresAt" -> lifetime = ValueInput.lifetimeAhead(in, lifetime);
            default -> throw in.unread();
        }
    }
}
