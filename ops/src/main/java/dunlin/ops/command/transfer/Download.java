package dunlin.ops.command.transfer;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import dunlin.diskann.Bytes;
import dunlin.diskann.Vector;
import dunlin.ops.command.client.CommandFailure;
import dunlin.ops.transfer.row.Row;
import java.io.IOException;
import java.net.http.HttpResponse;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** The elements of a set in name order, fetched in pages of about one size in bytes. */
final class Download {
    private static final int PAGE_BYTES = 1 << 20;
    private static final int FIRST_LIMIT = 8;
    private static final JsonFactory JSON = JsonFactory.builder()
            .enable(StreamReadFeature.USE_FAST_DOUBLE_PARSER)
            .disable(JsonFactory.Feature.INTERN_FIELD_NAMES)
            .streamReadConstraints(StreamReadConstraints.builder()
                    .maxStringLength(Integer.MAX_VALUE)
                    .maxNestingDepth(Integer.MAX_VALUE)
                    .build())
            .build();

    private final RemoteSet set;
    private final Deque<Row> page = new ArrayDeque<>();
    private float[] components = new float[64];
    private int limit = FIRST_LIMIT;
    private int mostLimit = 4096;
    private long count;

    /** Null after the last page. */
    private @Nullable String after = "";

    Download(RemoteSet set) {
        this.set = set;
    }

    /** Null at the end. */
    @Nullable
    Row next() {
        while (page.isEmpty() && after != null) {
            HttpResponse<byte[]> response = set.page(after, limit);
            if (limit > 1 && RemoteSet.isTooLarge(response)) {
                limit /= 2;
                mostLimit = limit;
            } else if (response.statusCode() == 200) {
                readPage(response.body());
                long fitting = (long) limit * PAGE_BYTES / response.body().length;
                limit = Math.clamp(fitting, 1, Math.min(mostLimit, 4 * limit));
            } else {
                throw new CommandFailure(
                        "the node gave no page, but " + set.api().read(response));
            }
        }
        return page.pollFirst();
    }

    private void readPage(byte[] body) {
        after = null;
        try (JsonParser parser = JSON.createParser(body)) {
            parser.nextToken();
            for (String field = parser.nextFieldName(); field != null; field = parser.nextFieldName()) {
                JsonToken value = parser.nextToken();
                if (field.equals("elements")) {
                    while (parser.nextToken() == JsonToken.START_OBJECT) {
                        page.add(element(parser, body));
                    }
                } else if (field.equals("next") && value == JsonToken.VALUE_STRING) {
                    after = parser.getText().replaceFirst(".*[?&](after=[^&]*).*", "&$1");
                } else {
                    parser.skipChildren();
                }
            }
        } catch (IOException e) {
            throw new CommandFailure("the node's page of elements is not JSON");
        }
    }

    private Row element(JsonParser parser, byte[] body) throws IOException {
        Bytes id = Bytes.EMPTY;
        Bytes attributes = Bytes.EMPTY;
        Vector vector = Vector.of();
        OptionalLong expiresAt = OptionalLong.empty();
        for (String field = parser.nextFieldName(); field != null; field = parser.nextFieldName()) {
            if (parser.nextToken() == JsonToken.VALUE_NULL) {
                continue;
            }
            switch (field) {
                case "id" -> id = name(parser);
                case "vector" -> vector = vector(parser);
                case "attributes" -> attributes = verbatim(parser, body);
                case "expiresAt" ->
                    expiresAt = OptionalLong.of(Instant.parse(parser.getText()).toEpochMilli());
                case "attributesBase64" -> attributes = Bytes.wrap(parser.getBinaryValue());
                default -> parser.skipChildren();
            }
        }
        return new Row(id, vector, attributes, expiresAt, count++);
    }

    private static Bytes name(JsonParser parser) throws IOException {
        if (parser.hasToken(JsonToken.VALUE_STRING)) {
            return Bytes.utf8(parser.getText());
        }
        parser.nextValue();
        Bytes name = Bytes.wrap(parser.getBinaryValue());
        parser.nextToken();
        return name;
    }

    private Vector vector(JsonParser parser) throws IOException {
        int length = 0;
        while (parser.nextToken() != JsonToken.END_ARRAY) {
            if (length == components.length) {
                components = Arrays.copyOf(components, 2 * length);
            }
            components[length++] = parser.getFloatValue();
        }
        return Vector.of(Arrays.copyOf(components, length));
    }

    /** The node writes no white space of its own, so any around the object is part of the attributes. */
    private static Bytes verbatim(JsonParser parser, byte[] body) throws IOException {
        int start = (int) parser.currentTokenLocation().getByteOffset();
        int end = (int) parser.skipChildren().currentLocation().getByteOffset();
        while (Character.isWhitespace(body[start - 1])) {
            start--;
        }
        while (end < body.length && Character.isWhitespace(body[end])) {
            end++;
        }
        return Bytes.wrap(Arrays.copyOfRange(body, start, end));
    }
}
