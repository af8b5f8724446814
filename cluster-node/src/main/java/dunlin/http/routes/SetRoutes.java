package dunlin.http.routes;

import com.fasterxml.jackson.core.JsonGenerator;
import dunlin.diskann.IndexKind;
import dunlin.diskann.IndexSettings;
import dunlin.diskann.Metric;
import dunlin.diskann.Quantization;
import dunlin.diskann.TextSettings;
import dunlin.http.json.JsonInput;
import dunlin.http.json.ValueInput;
import dunlin.http.json.ValueOutput;
import dunlin.http.message.Call;
import dunlin.http.message.Problem;
import dunlin.http.message.Reply;
import dunlin.persistence.Partitioning;
import dunlin.persistence.SetKey;
import dunlin.persistence.SetSettings;
import dunlin.persistence.ShardKey;
import dunlin.service.Lifetime;
import dunlin.service.Limits;
import dunlin.service.Read;
import dunlin.service.SetInfo;
import dunlin.service.SetOptions;
import dunlin.service.VectorService;
import dunlin.service.Write;
import java.io.IOException;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.CompletableFuture;

/** Lists, creates, describes and deletes sets. */
final class SetRoutes {
    static final List<String> FIELDS = List.of(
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
            "ttlSeconds",
            "expiresAt");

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
            "graph", IndexKind.GRAPH, "vamana", IndexKind.GRAPH, "diskann", IndexKind.GRAPH, "flat", IndexKind.FLAT);

    private final VectorService service;
    private final Limits limits;

    SetRoutes(VectorService service, Limits limits) {
        this.service = service;
        this.limits = limits;
    }

    /** Gives only names, since to describe a set is to load it. */
    CompletableFuture<Reply> list(Call call) {
        Page page = Page.of(call, "/v1/sets", limits);
        return service.keys(page.database(), page.after(), page.lookahead())
                .thenApply(
                        keys -> page.reply("sets", keys, key -> key, (out, key) -> ValueOutput.name(out, "name", key)));
    }

    CompletableFuture<Reply> create(Call call) {
        SetKey key = call.key();
        Write.Create create = JsonInput.read(call.body(), this::readCreate);
        // One transaction, so that the reply describes this set even if another client deletes it at once.
        List<CompletableFuture<?>> results = service.transact(key, List.of(create, new Read.Describe()));
        return results.get(0)
                .thenCompose(created -> results.get(1)
                        .thenApply(described -> ((Optional<?>) described).map(SetInfo.class::cast))
                        // A failover can lose the description of a set that it did create.
                        .exceptionallyCompose(_ -> service.submit(key, new Read.Describe()))
                        .thenApply(described -> described.orElseThrow(Problem::noSuchSet))
                        .thenApply(info -> out -> {
                            out.writeBooleanField("created", (Boolean) created);
                            write(out, key, info);
                        }));
    }

    CompletableFuture<Reply> describe(Call call) {
        SetKey key = call.key();
        return service.submit(key, new Read.Describe())
                .thenApply(found -> found.orElseThrow(Problem::noSuchSet))
                .thenApply(info -> out -> write(out, key, info));
    }

    CompletableFuture<Reply> drop(Call call) {
        return service.submit(call.key(), new Write.Drop()).thenApply(existed -> {
            if (!existed) {
                throw Problem.noSuchSet();
            }
            return out -> out.writeBooleanField("deleted", true);
        });
    }

    private Write.Create readCreate(JsonInput in) throws IOException {
        Integer dimensions = null;
        Metric metric = null;
        Quantization quantization = null;
        IndexKind index = null;
        int m = 0;
        int effort = 0;
        int reduce = 0;
        int partitions = 0;
        TextSettings text = null;
        OptionalInt replicas = OptionalInt.empty();
        Lifetime lifetime = Lifetime.KEEP;
        in.beginObject();
        while (in.nextField(FIELDS)) {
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
                case "text" -> text = TextSetting.read(in, limits);
                case "ttlSeconds", "expiresAt" -> lifetime = lifetime(in, lifetime);
                default -> throw in.unread();
            }
        }
        return new Write.Create(
                in.required("dimensions", dimensions),
                new SetOptions(metric, quantization, index, m, effort, reduce, partitions, text),
                replicas,
                lifetime);
    }

    /** This route is not to delete a set by a slip of the pen. */
    private static Lifetime lifetime(JsonInput in, Lifetime earlier) throws IOException {
        Lifetime lifetime = ValueInput.lifetime(in, earlier);
        if (lifetime.kind() == Lifetime.Kind.UNTIL && lifetime.millis() <= System.currentTimeMillis()) {
            throw in.invalid("has passed");
        }
        return lifetime;
    }

    private static void write(JsonGenerator out, SetKey key, SetInfo info) throws IOException {
        SetSettings settings = info.settings();
        IndexSettings index = settings.index();
        ValueOutput.name(out, "name", key.name());
        out.writeNumberField("dimensions", settings.acceptedDimensions());
        out.writeStringField("metric", word(index.metric()));
        out.writeStringField("quantization", word(index.quantization()));
        out.writeStringField("index", word(index.kind()));
        out.writeNumberField("m", index.m());
        out.writeNumberField("ef", index.buildEffort());
        out.writeObjectField("reduce", settings.isProjected() ? index.dimensions() : null);
        TextSetting.write(out, index.text());
        out.writeBooleanField("keptWhenEmpty", settings.keptWhenEmpty());
        ValueOutput.expiry(out, settings.expiresAt());
        out.writeNumberField("wantedReplicas", settings.replicas());
        List<SetInfo> partitions = info.partitions().isEmpty() ? List.of(info) : info.partitions();
        writeState(out, info, partitions, 0);
        out.writeArrayFieldStart("partitions");
        List<ShardKey> keys = settings.partitioning().shards(ShardKey.decode(key));
        for (int i = 0; i < partitions.size(); i++) {
            out.writeStartObject();
            out.writeNumberField("slot", keys.get(i).slot());
            writeState(out, partitions.get(i), List.of(partitions.get(i)), i);
            out.writeEndObject();
        }
        out.writeEndArray();
    }

    /** Of a set or of one partition, with the replicas of the partitions that it has, from the {@code first}. */
    private static void writeState(JsonGenerator out, SetInfo info, List<SetInfo> partitions, int first)
            throws IOException {
        out.writeNumberField("size", info.size());
        out.writeNumberField("pending", info.pending());
        out.writeNumberField("withAttributes", info.withAttributes());
        out.writeNumberField("memoryBytes", info.memoryBytes());
        out.writeNumberField("fileBytes", info.fileBytes());
        out.writeNumberField("sequence", info.sequence());
        out.writeStringField("digest", HexFormat.of().toHexDigits(info.digest()));
        out.writeStringField("owner", info.node());
        out.writeArrayFieldStart("replicas");
        for (int i = 0; i < partitions.size(); i++) {
            for (SetInfo.Replica replica : partitions.get(i).replicas()) {
                out.writeStartObject();
                out.writeNumberField("partition", first + i);
                out.writeStringField("node", replica.node());
                out.writeObjectField("lag", replica.loaded() ? replica.lag() : null);
                out.writeObjectField("lagMillis", replica.loaded() ? replica.lagMillis() : null);
                out.writeStringField("digest", replica.loaded() ? HexFormat.of().toHexDigits(replica.digest()) : null);
                out.writeEndObject();
            }
        }
        out.writeEndArray();
    }

    static String word(Enum<?> value) {
        return value.name().toLowerCase(Locale.ROOT);
    }
}
