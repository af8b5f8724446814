package dunlin.ops.transfer.record;

import java.io.Closeable;
import java.io.IOException;

/** Gives the values of one column in their order. */
@FunctionalInterface
public interface Cursor extends Closeable {
    /** Called once for each row. */
    Value next() throws IOException;

    @Override
    default void close() throws IOException {}
}
