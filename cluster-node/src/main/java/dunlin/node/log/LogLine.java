package dunlin.node.log;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.slf4j.event.KeyValuePair;

/**
 * One event, in either format. Its message, pairs and stack trace may hold a secret or whatever a user sent: the secret
 * is hidden, and the rest cannot pass for another event or field.
 *
 * @param node null until the node has its name, and in the process that runs a local cluster
 */
public record LogLine(
        Instant time,
        String level,
        String logger,
        String thread,
        @Nullable String node,
        String message,
        List<KeyValuePair> pairs,
        @Nullable String stackTrace) {

    private static final DateTimeFormatter TIME = DateTimeFormatter.ofPattern("uuuu-MM-dd'T'HH:mm:ss.SSSX", Locale.ROOT)
            .withZone(ZoneOffset.UTC);
    private static final Pattern NEEDS_NO_QUOTES = Pattern.compile("[\\w.:/@+-]+");
    private static final Set<String> OWN_FIELDS =
            Set.of("time", "level", "logger", "thread", "node", "message", "exception");

    /** ASCII reads the same in every locale, and has none of Unicode's other line breaks. */
    private static final JsonFactory JSON =
            JsonFactory.builder().enable(JsonWriteFeature.ESCAPE_NON_ASCII).build();

    /** For what is printed at every log level. */
    public static LogLine now(String level, Class<?> source, String message, List<KeyValuePair> pairs) {
        String thread = Thread.currentThread().getName();
        return new LogLine(Instant.now(), level, source.getName(), thread, Logging.node(), message, pairs, null);
    }

    /** The lines of a stack trace follow, indented. */
    String text() {
        var text = new StringBuilder("%s %-5s %s: %s"
                .formatted(
                        TIME.format(time),
                        level,
                        logger.substring(logger.lastIndexOf('.') + 1),
                        LogText.line(message)));
        for (KeyValuePair pair : pairs) {
            text.append(' ').append(LogText.line(pair.key)).append('=').append(quoted(pair.value));
        }
        text.append('\n');
        if (stackTrace != null) {
            stackTrace.lines().forEach(line -> text.append("  " + LogText.line(line) + "\n"));
        }
        return text.toString();
    }

    private static String quoted(@Nullable Object value) {
        String text = LogText.line(String.valueOf(value));
        return NEEDS_NO_QUOTES.matcher(text).matches()
                ? text
                : '"' + text.replace("\\", "\\\\").replace("\"", "\\\"") + '"';
    }

    /** Each pair is a field. One whose name is taken gets an underscore before it. */
    public String json() {
        var text = new StringWriter();
        try (JsonGenerator json = JSON.createGenerator(text)) {
            json.writeStartObject();
            json.writeStringField("time", TIME.format(time));
            json.writeStringField("level", level);
            json.writeStringField("logger", logger);
            json.writeStringField("thread", thread);
            json.writeStringField("node", node);
            json.writeStringField("message", Secrets.hide(message));
            Set<String> taken = new HashSet<>(OWN_FIELDS);
            for (KeyValuePair pair : pairs) {
                String name = pair.key;
                while (!taken.add(name)) {
                    name = "_" + name;
                }
                json.writeFieldName(name);
                write(pair.value, json);
            }
            if (stackTrace != null) {
                json.writeStringField("exception", Secrets.hide(stackTrace));
            }
            json.writeEndObject();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return text + "\n";
    }

    private static void write(@Nullable Object value, JsonGenerator json) throws IOException {
        switch (value) {
            case null -> json.writeNull();
            case Boolean flag -> json.writeBoolean(flag);
            case Number number when Double.isFinite(number.doubleValue()) -> json.writeNumber(number.toString());
            case List<?> items -> {
                json.writeStartArray();
                for (Object item : items) {
                    write(item, json);
                }
                json.writeEndArray();
            }
            case Map<?, ?> fields -> {
                json.writeStartObject();
                for (Map.Entry<?, ?> field : fields.entrySet()) {
                    json.writeFieldName(Secrets.hide(String.valueOf(field.getKey())));
                    write(field.getValue(), json);
                }
                json.writeEndObject();
            }
            default -> json.writeString(Secrets.hide(value.toString()));
        }
    }
}
