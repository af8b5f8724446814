package dunlin.http.routes;

import com.fasterxml.jackson.core.JsonGenerator;
import dunlin.diskann.IndexSettings;
import dunlin.http.json.ValueOutput;
import dunlin.http.message.Call;
import dunlin.http.message.Problem;
import dunlin.http.message.Reply;
import dunlin.persistence.SetKey;
import dunlin.persistence.SetSettings;
import dunlin.persistence.ShardKey;
import dunlin.service.Lifetime;
import dunlin.service.Limits;
import dunlin.service.Read;
import dunlin.service.SetInfo;
import dunlin.service.VectorService;
import dunlin.service.Write;
import java.io.IOException;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.CompletableFuture;

/** Lists, creates, describes, configures and deletes sets. */
record SetRoutes(VectorService service, Limits limits) {

    /** Gives only names, since to describe a set is to load it. */
    CompletableFuture<Reply> list(Call call) {
        Page page = Page.of(call, "/v1/sets", limits);
        return service.keys(page.database(), page.after(), page.lookahead())
                .thenApply(
                        keys -> page.reply("sets", keys, key -> key, (out, key) -> ValueOutput.name(out, "name", key)));
    }

    CompletableFuture<Reply> create(Call call) {
        SetKey key = call.key();
        SetFields fields = SetFields.read(call, SetFields.CREATE, limits);
        Write.Create create = fields.toCreate();
        if (fields.historySeconds().isPresent()) {
            // Not in one transaction, where the second would run even if the first is refused.
            var history = new Write.Configure(OptionalInt.empty(), fields.historySeconds(), Lifetime.KEEP);
            return service.submit(key, create)
                    .thenCompose(created -> configure(key, history).thenApply(info -> created(created, key, info)));
        }
        // One transaction, so that the reply describes this set even if another client deletes it at once.
        List<CompletableFuture<?>> results = service.transact(key, List.of(create, new Read.Describe()));
        return results.get(0)
                .thenCompose(created -> results.get(1)
                        .thenApply(described -> ((Optional<?>) described).map(SetInfo.class::cast))
                        // A failover can lose the description of a set that it did create.
                        .exceptionallyCompose(_ -> service.submit(key, new Read.Describe()))
                        .thenApply(described -> described.orElseThrow(Problem::noSuchSet))
                        .thenApply(info -> created((Boolean) created, key, info)));
    }

    CompletableFuture<Reply> patch(Call call) {
        SetKey key = call.key();
        return configure(key, SetFields.read(call, SetFields.PATCH, limits).toConfigure())
                .thenApply(info -> out -> write(out, key, info));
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

    private CompletableFuture<SetInfo> configure(SetKey key, Write.Configure change) {
        return service.submit(key, change)
                .thenCompose(_ -> service.submit(key, new Read.Describe()))
                .thenApply(found -> found.orElseThrow(Problem::noSuchSet));
    }

    private static Reply created(boolean isNew, SetKey key, SetInfo info) {
        return out -> {
            out.writeBooleanField("created", isNew);
            write(out, key, info);
        };
    }

    private static void write(JsonGenerator out, SetKey key, SetInfo info) throws IOException {
        SetSettings settings = info.settings();
        IndexSettings index = settings.index();
        ValueOutput.name(out, "name", key.name());
        out.writeNumberField("dimensions", settings.acceptedDimensions());
        out.writeStringField("metric", word(index.metric()));
        out.writeStringField("quantization", word(index.quantization()));
        out.writeStringField("index", word(index.kind()).replace('_', '-'));
        out.writeNumberField("m", index.m());
        out.writeNumberField("ef", index.buildEffort());
        out.writeObjectField("reduce", settings.isProjected() ? index.dimensions() : null);
        TextSetting.write(out, index.text());
        out.writeBooleanField("keptWhenEmpty", settings.keptWhenEmpty());
        ValueOutput.expiry(out, settings.expiresAt());
        out.writeNumberField("historySeconds", settings.historySeconds());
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
