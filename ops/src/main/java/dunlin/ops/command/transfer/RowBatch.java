package dunlin.ops.command.transfer;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dunlin.diskann.Bytes;
import dunlin.ops.transfer.row.Row;
import java.net.http.HttpRequest.BodyPublisher;
import java.net.http.HttpRequest.BodyPublishers;
import java.time.Instant;
import java.util.Arrays;
import java.util.Base64;

/**
 * Rows as the JSON of a write, in one buffer that is used again. All is in base64, which holds any bytes, needs no escapes,
 * and spares both sides the spelling of floats.
 */
final class RowBatch {
    static final int MOST_ROWS = 4096;

    private static final int FULL_BYTES = 4 << 20;

    /** Where each row starts, with a comma, and where the last one ends. */
    private final int[] starts = new int[MOST_ROWS + 1];

    private final long[] positions = new long[MOST_ROWS];
    private byte[] json = new byte[0];
    private int length;
    private int size;

    void add(Row row) {
        append(",{\"id\":{\"base64\":\"", row.name().array());
        append("\"},\"vector\":\"", row.vector().toLittleEndian());
        Bytes attributes = row.attributes();
        if (attributes != null) {
            append("\",\"attributesBase64\":\"", attributes.array());
        }
        row.expiresAt()
                .ifPresent(time -> append(("\",\"expiresAt\":\"" + Instant.ofEpochMilli(time)).getBytes(US_ASCII)));
        append("\"}".getBytes(US_ASCII));
        positions[size++] = row.position();
        starts[size] = length;
    }

    int size() {
        return size;
    }

    boolean isFull() {
        return size == MOST_ROWS || length >= FULL_BYTES;
    }

    /** A row's place in its source. */
    long position(int row) {
        return positions[row];
    }

    /** Of at least one row. It is valid until the batch changes. */
    BodyPublisher body(int from, int to) {
        int start = starts[from] + 1;
        return BodyPublishers.concat(
                BodyPublishers.ofString("{\"elements\":["),
                BodyPublishers.ofByteArray(json, start, starts[to] - start),
                BodyPublishers.ofString("]}"));
    }

    void clear() {
        size = 0;
        length = 0;
    }

    private void append(String before, byte[] value) {
        append(before.getBytes(US_ASCII));
        append(Base64.getEncoder().encode(value));
    }

    private void append(byte[] bytes) {
        int end = length + bytes.length;
        if (end > json.length) {
            json = Arrays.copyOf(json, end + end / 4);
        }
        System.arraycopy(bytes, 0, json, length, bytes.length);
        length = end;
    }
}
