package dunlin.ops.command.transfer;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dunlin.ops.command.client.Api;
import dunlin.ops.command.client.CommandFailure;
import dunlin.ops.transfer.row.CarriedSettings;
import dunlin.ops.transfer.row.Notes;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The settings of the set that an import fills. Flags go before an existing set's, and those before the source's. */
final class SetFlags {
    @Option(
            names = "--metric",
            paramLabel = "NAME",
            description = "Of a new set: cosine, l2, ip or cosine_normalized. Default: the source's, or cosine.")
    @Nullable
    String metric;

    @Option(
            names = "--quantization",
            paramLabel = "NAME",
            description = "Of a new set: q8, noquant, bin or xpreq8. Default: the source's, or q8.")
    @Nullable
    String quantization;

    @Option(
            names = "--index",
            paramLabel = "NAME",
            description = "Of a new set: graph, hnsw, ivf-pq, scann, or flat for exact search.")
    @Nullable
    String index;

    @Option(names = "--m", paramLabel = "N", description = "Of a new set: half the most neighbours of an element.")
    @Nullable
    Integer m;

    @Option(names = "--ef", paramLabel = "N", description = "Of a new set: the beam width for linking.")
    @Nullable
    Integer ef;

    @Option(names = "--reduce", paramLabel = "N", description = "Of a new set: projects vectors to N dimensions.")
    @Nullable
    Integer reduce;

    @Option(names = "--partitions", paramLabel = "N", description = "Of a new set: spreads it over N partitions.")
    @Nullable
    Integer partitions;

    @Option(names = "--replicas", paramLabel = "N", description = "Copies of the set besides its owner's.")
    @Nullable
    Integer replicas;

    @Option(
            names = "--text",
            paramLabel = "FIELD",
            split = ",",
            description = "Of a new set: the attributes to search by keyword, with commas between them.")
    @Nullable
    List<String> text;

    @Option(
            names = "--language",
            paramLabel = "NAME",
            description = "Of those texts: standard, english, cjk and others. Default: standard.")
    @Nullable
    String language;

    TextFields textFields() {
        return new TextFields(text == null ? List.of() : text);
    }

    /** Creates the set if it is missing. The node refuses a flag that contradicts one that exists. */
    void prepare(RemoteSet set, Optional<JsonNode> existing, CarriedSettings carried, TextFields texts, Notes notes) {
        ObjectNode stated = stated(texts);
        ObjectNode source = carried.toRequest();
        if (existing.isEmpty()) {
            JsonNode created = set.create(source.setAll(stated));
            notes.say("Created %s: %d dimensions, %s, %s"
                    .formatted(
                            set,
                            created.path("dimensions").asInt(),
                            created.path("metric").asText(),
                            created.path("quantization").asText()));
            return;
        }
        if (!stated.isEmpty()) {
            set.create(stated.put("dimensions", carried.dimensions()));
        }
        if (source.has("text") && !existing.get().path("text").isObject()) {
            notes.say("The set cannot be searched by keyword, though the source can");
        }
        for (String setting : List.of("metric", "quantization", "index", "m")) {
            String own = existing.get().path(setting).asText();
            if (source.has(setting) && !source.path(setting).asText().equals(own)) {
                notes.say("The set keeps its " + setting + " " + own + ", though the source has "
                        + source.path(setting).asText());
            }
        }
    }

    private ObjectNode stated(TextFields texts) {
        ObjectNode fields = Api.JSON
                .createObjectNode()
                .put("metric", metric)
                .put("quantization", quantization)
                .put("index", index)
                .put("m", m)
                .put("ef", ef)
                .put("reduce", reduce)
                .put("partitions", partitions)
                .put("replicas", replicas);
        fields.properties().removeIf(field -> field.getValue().isNull());
        if (text != null) {
            texts.settle()
                    .forEach(fields.putObject("text").put("language", language).putArray("fields")::add);
        } else if (language != null) {
            throw new CommandFailure("--language needs --text, which names the attributes to search by keyword");
        }
        return fields;
    }
}
