package dunlin.ops.transfer;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.function.Function;

/** Writes the formats in which a row stands alone, and there is nothing else. */
record PlainSink(OutputStream out, Function<Row, byte[]> encoding) implements RowSink {
    static byte[] wordLine(Row row) {
        return (WordRows.wordFor(row.name()) + " " + Decimals.join(row.vector(), ' ') + "\n").getBytes(UTF_8);
    }

    static byte[] withLength(Row row, Scalar type) {
        byte[] components = type.encode(row);
        return ByteBuffer.allocate(Integer.BYTES + components.length)
                .order(ByteOrder.LITTLE_ENDIAN)
                .putInt(row.vector().dimensions())
                .put(components)
                .array();
    }

    @Override
    public void write(Row row) throws IOException {
        out.write(encoding.apply(row));
    }

    @Override
    public void finish() {}
}
