package dunlin.ops.transfer;

import dunlin.diskann.Bytes;
import dunlin.ops.transfer.row.CarriedSettings;
import dunlin.ops.transfer.row.Notes;
import dunlin.ops.transfer.row.Origin;
import dunlin.ops.transfer.row.Padding;
import dunlin.ops.transfer.row.Quoted;
import dunlin.ops.transfer.row.Row;
import dunlin.ops.transfer.row.RowSource;
import java.io.Closeable;
import java.io.IOException;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** Makes the rows of any source fit for one set: each has an id, all have one length, and a repeated id is reported. */
public final class ElementRows implements Closeable {
    private final RowSource source;
    private final long firstId;
    private final Notes notes;
    private final SeenIds seen = new SeenIds();
    private int dimensions;
    private String dimensionsFrom = "the set";
    private long count;
    private long repeats;
    private boolean numbered;

    /** @param dimensions those of the set, or 0 if there is none yet */
    public ElementRows(RowSource source, long firstId, int dimensions, Notes notes) {
        this.source = source;
        this.firstId = firstId;
        this.dimensions = dimensions;
        this.notes = notes;
    }

    /** Null at the end. */
    public @Nullable Row next() throws IOException {
        Row row = source.next();
        if (count == 0) {
            source.settings().flatMap(CarriedSettings::projection).ifPresent(notes::say);
        }
        if (row == null) {
            return null;
        }
        checkLength(row);
        count++;
        Bytes id = row.id();
        if (id == null) {
            numbered = true;
            return row.withId(Bytes.utf8(Long.toString(firstId + count - 1)));
        }
        OptionalLong earlier =
                seen.add(id, row.position() << Padding.BITS | row.padding().code());
        if (earlier.isPresent()) {
            repeats++;
            Origin origin = source.origin();
            String there = origin.place(earlier.getAsLong() >> Padding.BITS);
            if (earlier.getAsLong() % (1 << Padding.BITS) != row.padding().code()) {
                throw origin.failure(
                        row.position(),
                        "the id " + Quoted.of(id) + " differs from that of " + there + " only by spaces around it;"
                                + " give --keep-spaces if they are two ids, or remove the spaces");
            }
            notes.example(
                    "repeated ids",
                    () -> origin.describe(
                            row.position(),
                            "the id " + Quoted.of(id) + " is also that of " + there + "; the later one counts"));
        }
        return row;
    }

    /** For a set that holds these rows. Ask after the first {@link #next}. */
    public CarriedSettings settings() {
        if (count > 0) {
            return source.settings()
                    .map(carried -> carried.withDimensions(dimensions))
                    .orElse(CarriedSettings.ofDimensions(dimensions));
        }
        return source.settings().orElseThrow(() -> source.origin().failure("there are no rows in it"));
    }

    /** How far the source is read, from 0 to 1, if that is known. */
    public OptionalDouble share() {
        long size = source.size().orElse(0);
        return size > 0 ? OptionalDouble.of((double) count / size) : source.shareRead();
    }

    /** Whether the source has no ids. */
    public boolean areNumbered() {
        return numbered;
    }

    /** The rows whose id an earlier one had. */
    public long repeats() {
        return repeats;
    }

    /** Leaves the source open. */
    @Override
    public void close() {
        seen.close();
    }

    private void checkLength(Row row) {
        int length = row.vector().dimensions();
        if (dimensions == 0) {
            dimensions = length;
            dimensionsFrom = source.origin().place(row.position());
        } else if (length != dimensions) {
            throw source.origin()
                    .failure(
                            row.position(),
                            "the vector has " + length + " dimensions, but " + dimensionsFrom + " has " + dimensions);
        }
    }
}
