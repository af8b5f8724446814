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
import java.io.IOException;
import java.time.Instant;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.util.Locale;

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
        if (Unicode.isUtf8(name)) {
            out.writeUTF8String(name.array(), 0, name.length());
        } else {
            out.writeStartObject();
            out.writeBinaryField("base64", name.array());
            out.writeEndObject();
        }
    }

    /** Writes every field of an element that was read in full. */
    public static void element(JsonGenerator out, Element element) throws IOException {
        Revision revision = requireNonNull(element.revision());
        name(out, "id", element.name());
        vector(out, element);
        attributes(out, element);
        out.writeNumberField("version", revision.version());
        time(out, "createdAt", revision.createdAt());
        time(out, "updatedAt", revision.updatedAt());
        expiry(out, revision.expiresAt());
    }

    public static void expiry(JsonGenerator out, long expiresAt) throws IOException {
        if (expiresAt == Revision.NEVER) {
            out.writeNullField("expiresAt");
        } else {
            time(out, "expiresAt", expiresAt);
        }
    }

    /** Writes the fields of a result. */
    public static void hit(JsonGenerator out, Hit hit, Detail detail) throws IOException {
        name(out, "id", hit.element().name());
        out.writeNumberField("score", hit.score());
        if (detail.revision()) {
            attributes(out, hit.element());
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
