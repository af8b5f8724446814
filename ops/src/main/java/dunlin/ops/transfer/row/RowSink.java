package dunlin.ops.transfer.row;

import java.io.Closeable;
import java.io.IOException;

/** Writes rows, which all have ids, to a stream that it does not own. */
public interface RowSink extends Closeable {
    void write(Row row) throws IOException;

    /** Writes and flushes whatever is still held. */
    void finish() throws IOException;

    @Override
    default void close() throws IOException {}
}
