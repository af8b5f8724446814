package dunlin.ops.command.set;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dunlin.ops.command.client.Api;
import dunlin.ops.command.client.ClientCommand;
import dunlin.ops.command.client.CommandFailure;
import dunlin.ops.command.client.Report;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "key",
        description = {
            "Makes, lists or deletes the keys that are stored in the database.",
            "It needs an admin key. A new key is printed alone on standard output, and never again."
        })
public final class KeyCommand extends ClientCommand {
    private static final String KEYS = "/v1/keys";

    enum Action {
        CREATE,
        LIST,
        DELETE
    }

    @Parameters(index = "0", paramLabel = "ACTION", description = "create, list or delete.")
    Action action = Action.LIST;

    @Parameters(
            index = "1",
            arity = "0..1",
            paramLabel = "NAME|ID",
            description = "The name of the key to create, or the id of the one to delete.")
    @Nullable
    String subject;

    @Option(names = "--access", paramLabel = "NAME", description = "read, write or admin. Default: read.")
    String access = "read";

    @Option(
            names = "--sets",
            paramLabel = "PATTERN",
            description = "Confines it to the sets that match this glob pattern. It may be repeated.")
    @Nullable
    List<String> sets;

    @Option(
            names = "--where",
            paramLabel = "JSON",
            description = "Confines it to the elements that match this condition.")
    @Nullable
    String where;

    @Option(
            names = "--expires-at",
            paramLabel = "TIME",
            description = "When it ends, such as 2030-01-31T09:30:00Z. Default: never.")
    @Nullable
    String expiresAt;

    @Override
    protected void run(Api api, Report out) {
        if (subject == null != (action == Action.LIST)) {
            throw new CommandFailure("give create NAME, list, or delete ID");
        }
        switch (action) {
            case CREATE -> create(api, out);
            case LIST ->
                out.table(
                        List.of("ID", "NAME", "ACCESS", "EXPIRES", "SETS", "WHERE"),
                        api.get(KEYS).path("keys").valueStream(),
                        KeyCommand::row);
            case DELETE -> {
                var _ = api.send("DELETE", KEYS + "/" + Api.segment(requireNonNull(subject)), "");
                out.line("Deleted the key " + subject);
            }
        }
    }

    private void create(Api api, Report out) {
        ObjectNode order = Api.JSON
                .createObjectNode()
                .put("name", subject)
                .put("access", access)
                .put("expiresAt", expiresAt);
        if (sets != null) {
            sets.forEach(order.putArray("sets")::add);
        }
        if (where != null) {
            order.set("where", condition(where));
        }
        JsonNode key = api.send("POST", KEYS, order.toString());
        new Report(spec.commandLine().getErr())
                .line("Made the key %s, with id %s. It is not shown again:"
                        .formatted(subject, key.path("id").asText()));
        out.line(key.path("key").asText());
    }

    /** What is not an object is refused here, since the node would take a null for no condition at all. */
    private static JsonNode condition(String json) {
        try {
            JsonNode condition = Api.JSON
                    .reader()
                    .with(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
                    .with(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
                    .readTree(json);
            if (condition.isObject()) {
                return condition;
            }
        } catch (JsonProcessingException _) {
            // The message below says what is wanted.
        }
        throw new CommandFailure("--where must be a JSON object, such as {\"field\": \"tenant\", \"eq\": \"acme\"}");
    }

    private static List<String> row(JsonNode key) {
        return List.of(
                key.path("id").asText(),
                key.path("name").asText(),
                key.path("access").asText(),
                key.path("expiresAt").asText("never"),
                key.hasNonNull("sets") ? key.path("sets").toString() : "all",
                key.hasNonNull("where") ? key.path("where").toString() : "all");
    }
}
