package dunlin.ops.transfer.record;

import dunlin.ops.transfer.row.CarriedSettings;
import dunlin.ops.transfer.row.Origin;
import java.io.Closeable;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** Gives the records of a file one by one, holding a bounded number of them. For one thread. */
public interface Records extends Closeable {
    /** Null at the end. */
    @Nullable
    Entry next() throws IOException;

    Origin origin();

    /** The fields that hold ids in this layout, if a record has none with a usual name. */
    default List<String> idNames() {
        return List.of();
    }

    /** The field that holds the vector, where the layout has settled that. */
    default Optional<String> vectorName() {
        return Optional.empty();
    }

    /** What the file says about its set, outside its records. */
    default Optional<CarriedSettings> settings() {
        return Optional.empty();
    }

    default OptionalLong size() {
        return OptionalLong.empty();
    }

    @Override
    default void close() throws IOException {}
}
