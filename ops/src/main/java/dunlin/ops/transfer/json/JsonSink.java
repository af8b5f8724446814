package dunlin.ops.transfer.json;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dunlin.diskann.Bytes;
import dunlin.ops.transfer.record.RecordRows;
import dunlin.ops.transfer.row.CarriedExpiry;
import dunlin.ops.transfer.row.CarriedSettings;
import dunlin.ops.transfer.row.Row;
import dunlin.ops.transfer.row.RowSink;
import dunlin.ops.transfer.value.Decimals;
import dunlin.ops.transfer.value.JsonText;
import dunlin.ops.transfer.value.Utf8;
import java.io.IOException;
import java.io.OutputStream;

/** Writes JSON Lines, a JSON array, or a side file, which is JSON Lines without the vectors. */
public final class JsonSink implements RowSink {
    public enum Shape {
        LINES,
        ARRAY,
        SIDE_FILE
    }

    private final OutputStream out;
    private final Shape shape;
    private final String settings;
    private boolean started;

    public JsonSink(OutputStream out, Shape shape, CarriedSettings settings) {
        this.out = out;
        this.shape = shape;
        this.settings = JsonText.quote(CarriedSettings.FIELD) + ":" + settings.toJson();
    }

    @Override
    public void write(Row row) throws IOException {
        var line = new StringBuilder("{\"id\":");
        line.append(Utf8.text(row.name())
                .map(JsonText::quote)
                .orElseGet(() -> "{\"base64\":\"" + Utf8.toBase64(row.name()) + "\"}"));
        if (shape != Shape.SIDE_FILE) {
            line.append(",\"vector\":[")
                    .append(Decimals.join(row.vector(), ','))
                    .append(']');
        }
        line.append(",\"attributes\":").append(attributes(requireNonNullElse(row.attributes(), Bytes.EMPTY)));
        if (row.expiresAt().isPresent()) {
            line.append(",\"" + CarriedExpiry.FIELD + "\":").append(JsonText.quote(CarriedExpiry.format(row)));
        }
        writeRow(line.append(started ? "" : "," + settings).append('}').toString());
    }

    @Override
    public void finish() throws IOException {
        if (!started) {
            writeRow("{" + settings + "}");
        }
        out.write((shape == Shape.ARRAY ? "\n]\n" : "\n").getBytes(UTF_8));
    }

    private void writeRow(String json) throws IOException {
        String before = shape == Shape.ARRAY ? (started ? ",\n" : "[\n") : (started ? "\n" : "");
        out.write((before + json).getBytes(UTF_8));
        started = true;
    }

    /** An object that has a line break goes as a string, since it must come back byte for byte. */
    private static String attributes(Bytes bytes) {
        if (bytes.isEmpty()) {
            return "null";
        }
        return Utf8.text(bytes)
                .map(text -> text.indexOf('\n') < 0 && text.indexOf('\r') < 0 && JsonText.isObject(text)
                        ? text
                        : JsonText.quote(text))
                .orElseGet(() -> "null,\"" + RecordRows.BINARY_ATTRIBUTES + "\":\"" + Utf8.toBase64(bytes) + "\"");
    }
}
