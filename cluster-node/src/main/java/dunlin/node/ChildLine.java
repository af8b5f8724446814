package dunlin.node;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dunlin.node.log.LogLine;
import dunlin.node.log.Logging;
import java.time.Instant;
import java.util.List;
import java.util.regex.Pattern;

/** What a line of a child node's output means to the cluster that runs it. */
sealed interface ChildLine {
    /** The title of the node's banner. */
    record Ready() implements ChildLine {}

    /** A further line of the banner. */
    record Address() implements ChildLine {}

    /** The node's last word. */
    record Refusal(String cause) implements ChildLine {}

    /** A line for the cluster's own output, which names the node. */
    record Logged(String text) implements ChildLine {}

    static ChildLine of(String node, String line, Logging.Format format) {
        // A command line that cannot be parsed is refused in text, whatever the format.
        if (line.startsWith(Main.REFUSAL)) {
            return new Refusal(line.substring(Main.REFUSAL.length()));
        }
        return switch (format) {
            case TEXT -> Text.read(node, line);
            case JSON -> Json.read(node, line);
        };
    }

    /** Reads the text format. */
    final class Text {
        private static final Pattern TITLE = Pattern.compile("Dunlin \\S+ is ready as .*");

        private Text() {}

        static ChildLine read(String node, String line) {
            if (TITLE.matcher(line).matches()) {
                return new Ready();
            }
            return Banner.ADDRESS_LINE.matcher(line).matches() ? new Address() : new Logged(node + " | " + line);
        }
    }

    /** Reads the JSON format. */
    final class Json {
        private static final ObjectMapper MAPPER = new ObjectMapper();

        private Json() {}

        static ChildLine read(String node, String line) {
            JsonNode event = parse(line);
            String logger = event.path("logger").asText();
            if (logger.isEmpty()) {
                // The JVM's own messages bypass the node's log.
                var wrapped = new LogLine(Instant.now(), "WARN", "jvm", "", node, line, List.of(), null);
                return new Logged(wrapped.json().strip());
            }
            if (logger.equals(Banner.class.getName())) {
                return new Ready();
            }
            return logger.equals(Main.class.getName())
                            && event.path("level").asText().equals("ERROR")
                    ? new Refusal(event.path("message").asText())
                    : new Logged(line);
        }

        private static JsonNode parse(String line) {
            try {
                return MAPPER.readTree(line);
            } catch (JsonProcessingException e) {
                return MAPPER.missingNode();
            }
        }
    }
}
