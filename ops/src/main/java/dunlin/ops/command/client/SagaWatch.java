package dunlin.ops.command.client;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Locale;

/** Follows one migration or job through the HTTP API. */
public enum SagaWatch {
    MIGRATIONS("migration", "/v1/cluster/migrations"),
    JOBS("job", "/v1/jobs");

    public final String path;
    private final String noun;

    SagaWatch(String noun, String path) {
        this.noun = noun;
        this.path = path;
    }

    public String pathOf(long id) {
        return path + "/" + id;
    }

    public String progressOf(JsonNode saga) {
        String state = saga.path("state").asText();
        long lag = saga.path("lag").asLong();
        if (saga.path("unit").asText().equals("elements")) {
            return String.format(
                    Locale.ROOT,
                    "%s: %,d of %,d elements, lag %d",
                    state,
                    saga.path("copied").asLong(),
                    saga.path("total").asLong(),
                    lag);
        }
        String suffix = this == MIGRATIONS ? "Bytes" : "";
        return "%s: %s of %s, lag %d"
                .formatted(
                        state,
                        Report.size(saga.path("copied" + suffix)),
                        Report.size(saga.path("total" + suffix)),
                        lag);
    }

    /** Prints its progress until it has ended, and gives its last description. */
    public JsonNode untilEnded(JsonNode first, Api api, Report out) {
        JsonNode saga = first;
        while (!saga.path("state").asText().matches("done|aborted")) {
            out.progress(saga.path("state").asText(), "  " + progressOf(saga));
            saga = api.poll(pathOf(saga.path("id").asLong()));
        }
        return saga;
    }

    /** The same, but it fails if it is aborted. */
    public void untilDone(JsonNode first, Api api, Report out) {
        JsonNode ended = untilEnded(first, api, out);
        if (ended.path("state").asText().equals("aborted")) {
            throw new CommandFailure(
                    "the " + noun + " was aborted: " + ended.path("reason").asText());
        }
    }
}
