package dunlin.ops.transfer.stream;

import dunlin.ops.transfer.row.Row;
import dunlin.ops.transfer.row.RowSink;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.util.function.Function;
import java.util.function.LongFunction;

/**
 * Writes the formats that start with the number of their rows. A set may change while it is read, so the rows wait in a
 * temporary file until that number is known.
 */
public final class CountedSink implements RowSink {
    private final OutputStream out;
    private final LongFunction<byte[]> header;
    private final Function<Row, byte[]> encoding;
    private final FileChannel spool = Spool.open();
    private final OutputStream waiting = new BufferedOutputStream(Channels.newOutputStream(spool), 1 << 16);
    private long count;

    public CountedSink(OutputStream out, LongFunction<byte[]> header, Function<Row, byte[]> encoding) {
        this.out = out;
        this.header = header;
        this.encoding = encoding;
    }

    @Override
    public void write(Row row) {
        try {
            waiting.write(encoding.apply(row));
            count++;
        } catch (IOException e) {
            throw Spool.failure(e);
        }
    }

    @Override
    public void finish() throws IOException {
        try {
            waiting.flush();
        } catch (IOException e) {
            throw Spool.failure(e);
        }
        out.write(header.apply(count));
        Channels.newInputStream(spool.position(0)).transferTo(out);
    }

    @Override
    public void close() throws IOException {
        spool.close();
    }
}
