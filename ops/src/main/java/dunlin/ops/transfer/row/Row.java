package dunlin.ops.transfer.row;

import static java.util.Objects.requireNonNull;

import dunlin.diskann.Bytes;
import dunlin.diskann.Vector;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * An element on its way in or out.
 *
 * @param id null if the source has no ids
 * @param attributes null if the source is silent about them, and empty if it says that there are none
 * @param expiresAt in milliseconds since the epoch, for an element that expires
 * @param position in the unit of the source's {@link Origin}
 * @param padding the spaces that were dropped around the id
 */
public record Row(
        @Nullable Bytes id,
        Vector vector,
        @Nullable Bytes attributes,
        OptionalLong expiresAt,
        long position,
        Padding padding) {
    /** The vector of a side file's row. */
    public static final Vector NO_VECTOR = Vector.of(new float[0]);

    public Row(@Nullable Bytes id, Vector vector, @Nullable Bytes attributes, long position) {
        this(id, vector, attributes, OptionalLong.empty(), position);
    }

    public Row(@Nullable Bytes id, Vector vector, @Nullable Bytes attributes, OptionalLong expiresAt, long position) {
        this(id, vector, attributes, expiresAt, position, Padding.NONE);
    }

    public Row withId(Bytes newId) {
        return new Row(newId, vector, attributes, expiresAt, position);
    }

    /** The id of a row that is known to have one. */
    public Bytes name() {
        return requireNonNull(id);
    }
}
