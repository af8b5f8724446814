package dunlin.ops.transfer.row;

import java.io.Closeable;
import java.io.IOException;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** Gives rows one by one, holding a bounded number of them. Either all have ids or none has. For one thread. */
public interface RowSource extends Closeable {
    /** Null at the end. Bad input is a {@link TransferFailure}. */
    @Nullable
    Row next() throws IOException;

    Origin origin();

    /** Those of the set that the rows came from. Ask after the first {@link #next}. */
    default Optional<CarriedSettings> settings() {
        return Optional.empty();
    }

    /** The number of rows, where the source states it. */
    default OptionalLong size() {
        return OptionalLong.empty();
    }

    /** How much of the source's bytes is read, from 0 to 1, where their number is known. */
    default OptionalDouble shareRead() {
        return OptionalDouble.empty();
    }

    @Override
    default void close() throws IOException {}
}
