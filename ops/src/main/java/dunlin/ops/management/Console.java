package dunlin.ops.management;

import dunlin.diskann.Bytes;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The files of the console. They are the same for everybody, and hold no data. */
public final class Console {
    private static final Pattern NAME = Pattern.compile("[a-z0-9][a-z0-9-]*\\.([a-z]+)");
    private static final Map<String, String> TYPES = Map.of(
            "html", "text/html; charset=utf-8",
            "css", "text/css; charset=utf-8",
            "js", "text/javascript; charset=utf-8",
            "svg", "image/svg+xml");

    private Console() {}

    /** A file's media type and contents. */
    public record Asset(String type, Bytes contents) {}

    /** An empty name stands for the page itself. */
    public static Optional<Asset> find(String name) {
        Matcher file = NAME.matcher(name.isEmpty() ? "index.html" : name);
        String type = file.matches() ? TYPES.get(file.group(1)) : null;
        if (type == null) {
            return Optional.empty();
        }
        try (InputStream in = Console.class.getResourceAsStream("/dunlin/console/" + file.group())) {
            return in == null ? Optional.empty() : Optional.of(new Asset(type, Bytes.wrap(in.readAllBytes())));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
