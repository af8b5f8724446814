package dunlin.http.json;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dunlin.diskann.Bytes;
import dunlin.diskann.Detail;
import dunlin.diskann.Element;
import dunlin.diskann.Hit;
import dunlin.diskann.Revision;
import dunlin.diskann.attributes.FieldPath;
import dunlin.diskann.attributes.Projection;
import java.io.IOException;
import java.time.Instant;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Writes names, vectors and attributes so that no byte is lost and no reply is broken, whatever RESP has stored. */
public final class ValueOutput {
    private static final JsonFactory CHECKER = JsonFactory.builder()
            .disable(JsonFactory.Feature.CANONICALIZE_FIELD_NAMES)
            .build();

    /** Always with milliseconds, so that timestamps sort as text. */
    private static final DateTimeFormatter TIMESTAMP =
            new DateTimeFormatterBuilder().appendInstant(3).toFormatter(Locale.ROOT);

    private ValueOutput() {}

    public static void name(JsonGenerator out, String field, Bytes name) throws IOException {
        out.writeFieldName(field);
        name(out, name);
    }

    public static void name(JsonGenerator out, Bytes name) throws IOException {
        if (Unicode.isUtf8(name)) {
            out.writeUTF8String(name.array(), 0, name.length());
        } else {
            out.writeStartObject();
            out.writeBinaryField("base64", name.array());
            out.writeEndObject();
        }
    }

    /** Writes the fields of an element that was read with its revision, and its vector if it has one. */
    public static void element(JsonGenerator out, Element element) throws IOException {
        Revision revision = requireNonNull(element.revision());
        name(out, "id", element.name());
        if (element.vector() != null) {
            vector(out, element);
        }
        attributes(out, element);
        out.writeNumberField("version", revision.version());
        time(out, "createdAt", revision.createdAt());
        time(out, "updatedAt", revision.updatedAt());
        expiry(out, revision.expiresAt());
    }

    /** The element with only some of its attributes, or with null all of them. */
    public static Element project(Element element, @Nullable Projection fields) {
        Revision all = element.revision();
        if (fields == null || all == null || all.attributes().isEmpty()) {
            return element;
        }
        var some = new Revision(
                all.version(), all.createdAt(), all.updatedAt(), fields.apply(all.attributes()), all.expiresAt());
        return new Element(element.name(), some, element.vector());
    }

    public static void path(JsonGenerator out, FieldPath path) throws IOException {
        Optional<String> dotted = path.toDotted();
        if (dotted.isPresent()) {
            out.writeString(dotted.get());
        } else {
            out.writeArray(path.names().toArray(String[]::new), 0, path.names().size());
        }
    }

    public static void expiry(JsonGenerator out, long expiresAt) throws IOException {
        if (expiresAt == Revision.NEVER) {
            out.writeNullField("expiresAt");
        } else {
            time(out, "expiresAt", expiresAt);
        }
    }

    /** Writes the fields of a result. */
    public static void hit(JsonGenerator out, Hit hit, Detail detail, @Nullable Projection fields) throws IOException {
        name(out, "id", hit.element().name());
        out.writeNumberField("score", hit.score());
        if (detail.revision()) {
            attributes(out, project(hit.element(), fields));
        }
        if (detail.vector()) {
            vector(out, hit.element());
        }
    }

    public static void time(JsonGenerator out, String field, long epochMillis) throws IOException {
        out.writeStringField(field, TIMESTAMP.format(Instant.ofEpochMilli(epochMillis)));
    }

    static void vector(JsonGenerator out, Element element) throws IOException {
        out.writeArrayFieldStart("vector");
        for (float component : requireNonNull(element.vector()).array()) {
            out.writeNumber(component);
        }
        out.writeEndArray();
    }

    static void attributes(JsonGenerator out, Element element) throws IOException {
        Bytes attributes = requireNonNull(element.revision()).attributes();
        out.writeFieldName("attributes");
        if (attributes.isEmpty()) {
            out.writeNull();
        } else if (isJsonObject(attributes)) {
            out.writeRawValue(attributes.toString());
        } else {
            out.writeNull();
            out.writeBinaryField("attributesBase64", attributes.array());
        }
    }

    private static boolean isJsonObject(Bytes bytes) {
        if (!Unicode.isUtf8(bytes)) {
            return false;
        }
        // Given bytes, Jackson would also accept a byte order mark and UTF-16.
        try (JsonParser parser = CHECKER.createParser(bytes.toString())) {
            return parser.nextToken() == JsonToken.START_OBJECT
                    && parser.skipChildren().nextToken() == null;
        } catch (IOException _) {
            return false;
        }
    }
}
