package dunlin.http.message;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dunlin.diskann.Bytes;
import dunlin.persistence.SetKey;
import java.net.URLDecoder;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/**
 * The path and query of a request, as they were sent. Each segment is still percent-encoded, and none is dropped or
 * resolved: an empty segment or a dot is a name like any other.
 */
public record RequestTarget(List<String> segments, String query) {
    private static final Pattern SCHEME_AND_HOST = Pattern.compile("^[A-Za-z][A-Za-z0-9+.-]*://[^/?]*");

    public static RequestTarget parse(String raw) {
        String target = raw.startsWith("/") ? raw : SCHEME_AND_HOST.matcher(raw).replaceFirst("");
        int mark = target.indexOf('?');
        String path = mark < 0 ? target : target.substring(0, mark);
        return new RequestTarget(List.of(path.split("/", -1)), mark < 0 ? "" : target.substring(mark + 1));
    }

    /** The decoded parameters, in which a plus is a space. Each must be among the known ones, and appear once. */
    Map<String, Bytes> parameters(List<String> known) {
        Map<String, Bytes> parameters = new HashMap<>();
        for (String pair : query.replace("+", "%20").split("&", -1)) {
            if (pair.isEmpty()) {
                continue;
            }
            String[] parts = pair.split("=", 2);
            String name = decode(parts[0]).toString();
            if (!known.contains(name)) {
                throw Problem.invalid(
                        name,
                        "unknown parameter; this route takes " + (known.isEmpty() ? "none" : String.join(", ", known)));
            }
            if (parameters.put(name, decode(parts.length == 2 ? parts[1] : "")) != null) {
                throw Problem.invalid(name, "given twice");
            }
        }
        return parameters;
    }

    /** Pekko has already refused a target with a broken escape or a byte beyond ASCII. */
    static Bytes decode(String text) {
        return Bytes.wrap(
                URLDecoder.decode(text.replace("+", "%2B"), ISO_8859_1).getBytes(ISO_8859_1));
    }

    /** Encodes a name for a path or a query. Dots too, so that no client takes one for a relative path. */
    public static String encode(Bytes name) {
        return SetKey.percentEncoded(name).replace(".", "%2E");
    }
}
