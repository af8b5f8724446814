package dunlin.ops.transfer.stream;

import dunlin.ops.transfer.row.Row;
import dunlin.ops.transfer.row.RowSink;
import java.io.IOException;
import java.io.OutputStream;
import java.util.function.Function;

/** Writes the formats in which a row stands alone, and there is nothing else. */
public record PlainSink(OutputStream out, Function<Row, byte[]> encoding) implements RowSink {
    @Override
    public void write(Row row) throws IOException {
        out.write(encoding.apply(row));
    }

    @Override
    public void finish() {}
}
