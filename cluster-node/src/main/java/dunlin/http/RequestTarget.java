package dunlin.http;

import dunlin.diskann.Bytes;
import java.io.ByteArrayOutputStream;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/**
 * The path and query of a request, as they were sent. Each segment is still percent-encoded, and none is dropped or
 * resolved: an empty segment or a dot is a name like any other.
 */
record RequestTarget(List<String> segments, String query) {
    private static final Pattern SCHEME_AND_HOST = Pattern.compile("^[A-Za-z][A-Za-z0-9+.-]*://[^/?]*");
    private static final HexFormat HEX = HexFormat.of().withUpperCase();

    static RequestTarget parse(String raw) {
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
            String name = decode(parts[0], "query").toString();
            if (!known.contains(name)) {
                throw Problem.invalid(
                        name,
                        "unknown parameter; this route takes " + (known.isEmpty() ? "none" : String.join(", ", known)));
            }
            if (parameters.put(name, decode(parts.length == 2 ? parts[1] : "", name)) != null) {
                throw Problem.invalid(name, "given twice");
            }
        }
        return parameters;
    }

    static Bytes decode(String text, String field) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream(text.length());
        int at = 0;
        while (at < text.length()) {
            char next = text.charAt(at++);
            if (next == '%') {
                if (at + 2 > text.length()
                        || !HexFormat.isHexDigit(text.charAt(at))
                        || !HexFormat.isHexDigit(text.charAt(at + 1))) {
                    throw Problem.invalid(field, "a percent sign must be followed by two hex digits");
                }
                bytes.write(HexFormat.fromHexDigits(text, at, at + 2));
                at += 2;
            } else if (next == '#' || next > '~') {
                throw Problem.invalid(field, "# and bytes beyond ASCII must be percent-encoded");
            } else {
                bytes.write(next);
            }
        }
        return Bytes.wrap(bytes.toByteArray());
    }

    /** Encodes a name for a path or a query. Dots too, so that no client takes one for a relative path. */
    static String encode(Bytes name) {
        StringBuilder text = new StringBuilder();
        for (byte next : name.array()) {
            if (next > 0 && (Character.isLetterOrDigit(next) || next == '-' || next == '_')) {
                text.append((char) next);
            } else {
                text.append('%').append(HEX.toHexDigits(next));
            }
        }
        return text.toString();
    }
}
