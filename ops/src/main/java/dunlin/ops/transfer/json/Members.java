package dunlin.ops.transfer.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import dunlin.ops.transfer.record.Value;
import dunlin.ops.transfer.row.Misfit;
import dunlin.ops.transfer.stream.Spool;
import dunlin.ops.transfer.stream.Text;
import dunlin.ops.transfer.value.JsonText;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Gives the members of one array or object of a document in a file, as they are spelled there. */
final class Members {
    /** Only a parser that keeps a table of names reads bytes, and so tells byte offsets. That table is bounded. */
    private static final JsonFactory JSON = JsonFactory.builder()
            .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
            .disable(JsonFactory.Feature.INTERN_FIELD_NAMES)
            .disable(JsonFactory.Feature.FAIL_ON_SYMBOL_HASH_OVERFLOW)
            .build();

    /** @param key null in an array */
    record Member(@Nullable Value key, String json) {}

    private final FileChannel file;
    private final Outline outline;
    private final JsonParser parser;

    Members(FileChannel file, Outline outline) throws IOException {
        this.file = file;
        this.outline = outline;
        parser = parser(file, outline.offset);
        parser.nextToken();
    }

    static JsonParser parser(FileChannel file, long offset) throws IOException {
        return JSON.createParser(Spool.from(file, offset));
    }

    /** Called at most as often as the outline counts. */
    Member next() throws IOException {
        Value key = outline.isObject() ? Value.text(parser.nextFieldName()) : null;
        JsonToken token = parser.nextToken();
        if (!token.isStructStart()) {
            String text = parser.getText();
            return new Member(key, token == JsonToken.VALUE_STRING ? JsonText.quote(text) : JsonText.withoutNaN(text));
        }
        long start = parser.currentTokenLocation().getByteOffset();
        long length = parser.skipChildren().currentLocation().getByteOffset() - start;
        if (length > Text.LONGEST_ROW) {
            throw new Misfit("the row is longer than 32 MiB; if it holds the rows, name it with --rows-at");
        }
        byte[] bytes = Spool.from(file, outline.offset + start).readNBytes((int) length);
        return new Member(key, JsonText.withoutNaN(new String(bytes, UTF_8)));
    }

    /** The first few. */
    static List<String> sample(FileChannel file, Outline outline, long most) throws IOException {
        var members = new Members(file, outline);
        List<String> sample = new ArrayList<>();
        while (sample.size() < Math.min(most, outline.count)) {
            sample.add(members.next().json());
        }
        return sample;
    }
}
