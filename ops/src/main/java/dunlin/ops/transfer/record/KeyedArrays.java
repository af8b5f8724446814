package dunlin.ops.transfer.record;

import dunlin.ops.transfer.column.IdSigns;
import dunlin.ops.transfer.record.ArrayRecords.NamedArray;
import dunlin.ops.transfer.row.Misfit;
import dunlin.ops.transfer.row.Origin;
import dunlin.ops.transfer.row.Scalar;
import java.io.Closeable;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/** The records of a file that has an array for each vector, named by its id. */
final class KeyedArrays implements Records {
    private final Origin origin;
    private final Closeable file;
    private final List<NamedArray> arrays;
    private int next;

    KeyedArrays(Origin origin, Closeable file, List<NamedArray> arrays) {
        this.origin = origin;
        this.file = file;
        this.arrays = arrays;
    }

    /** Whether they are lists of one length in one group, and not the columns of a table with its ids. */
    static boolean fits(List<NamedArray> arrays) {
        return arrays.size() > 1
                && arrays.getFirst().shape().size() == 1
                && arrays.stream()
                        .allMatch(
                                array -> array.shape().equals(arrays.getFirst().shape())
                                        && ArrayRecords.group(array).equals(ArrayRecords.group(arrays.getFirst())))
                && (arrays.size() > 64
                        || arrays.stream().map(ArrayRecords::shortName).noneMatch(IdSigns::isName));
    }

    @Override
    public @Nullable Entry next() throws IOException {
        if (next == arrays.size()) {
            return null;
        }
        NamedArray array = arrays.get(next);
        var vector = new StringJoiner(",", "[", "]");
        try (Cursor components = array.open(false)) {
            for (int left = Scalar.dimensions(array.shape().getFirst()); left > 0; left--) {
                vector.add(components.next().json());
            }
        } catch (Misfit e) {
            throw origin.failure(next, e.reason());
        }
        return new Entry(
                Value.text(ArrayRecords.shortName(array)),
                new LinkedHashMap<>(Map.of("vector", new Value.Json(vector.toString()))),
                next++);
    }

    @Override
    public Origin origin() {
        return origin;
    }

    @Override
    public OptionalLong size() {
        return OptionalLong.of(arrays.size());
    }

    @Override
    public void close() throws IOException {
        file.close();
    }
}
