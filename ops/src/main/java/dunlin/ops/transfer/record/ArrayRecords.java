package dunlin.ops.transfer.record;

import dunlin.ops.transfer.row.CarriedSettings;
import dunlin.ops.transfer.row.Misfit;
import dunlin.ops.transfer.row.Notes;
import dunlin.ops.transfer.row.Origin;
import dunlin.ops.transfer.row.Quoted;
import dunlin.ops.transfer.row.ReadOptions;
import dunlin.ops.transfer.row.Scalar;
import dunlin.ops.transfer.value.UsualNames;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The records of a file of named arrays: one matrix of vectors, and the arrays beside it that have an item for each. */
public final class ArrayRecords implements Records {
    /** What benchmarks and NumPy call the vectors to store. */
    private static final List<String> MATRICES = Stream.concat(
                    UsualNames.VECTORS.stream(), Stream.of("train", "base", "database", "corpus"))
            .toList();

    /** One array of the file. */
    public interface NamedArray {
        /** With slashes after the groups that it is in. */
        String name();

        List<Long> shape();

        /** Gives a vector or a single value for each row. Refuses an array whose type does not allow that. */
        Cursor open(boolean asVectors) throws IOException;
    }

    private final Origin origin;
    private final Closeable file;
    private final NamedArray matrix;
    private final CarriedSettings settings;
    private final Map<String, Cursor> cursors = new LinkedHashMap<>();
    private long next;

    /**
     * Chooses among the arrays, and takes over the file.
     *
     * @param metric null unless the file names one
     */
    public static Records of(
            Origin origin,
            Closeable file,
            List<NamedArray> arrays,
            @Nullable String metric,
            ReadOptions options,
            Notes notes)
            throws IOException {
        return options.vectorColumn() == null && KeyedArrays.fits(arrays)
                ? new KeyedArrays(origin, file, arrays)
                : new ArrayRecords(origin, file, arrays, metric, options, notes);
    }

    private ArrayRecords(
            Origin origin,
            Closeable file,
            List<NamedArray> arrays,
            @Nullable String metric,
            ReadOptions options,
            Notes notes)
            throws IOException {
        this.origin = origin;
        this.file = file;
        matrix = matrix(arrays, options.vectorColumn());
        settings = CarriedSettings.ofDimensions(Scalar.dimensions(matrix.shape().getLast()))
                .withMetric(metric);
        cursors.put(shortName(matrix), matrix.open(true));

        List<String> ids = options.idColumn() == null ? UsualNames.ID_COLUMNS : List.of(options.idColumn());
        List<String> kept = options.attributeColumns() == null ? null : ReadOptions.names(options.attributeColumns());
        List<String> passedOver = new ArrayList<>();
        for (NamedArray array : arrays) {
            boolean byPath = array.name().equals(options.idColumn()) || (kept != null && kept.contains(array.name()));
            List<String> name = List.of(byPath ? array.name() : shortName(array));
            boolean beside = byPath || group(array).equals(group(matrix));
            boolean isId = beside && UsualNames.find(ids, name) >= 0;
            boolean fits = beside && isColumn(array);
            if (isId && !fits) {
                throw new Misfit(describe(array) + " does not have one id for each row of " + describe(matrix));
            } else if (fits && (isId || kept == null || UsualNames.find(kept, name) >= 0)) {
                cursors.putIfAbsent(name.getFirst(), array.open(false));
            } else if (!array.equals(matrix)) {
                passedOver.add(array.name());
            }
        }
        if (!passedOver.isEmpty()) {
            notes.say(origin.name() + ": passed over " + UsualNames.list(passedOver));
        }
    }

    @Override
    public @Nullable Entry next() throws IOException {
        if (next == rows()) {
            return null;
        }
        Map<String, Value> fields = new LinkedHashMap<>();
        try {
            for (Map.Entry<String, Cursor> cursor : cursors.entrySet()) {
                fields.put(cursor.getKey(), cursor.getValue().next());
            }
        } catch (Misfit e) {
            throw origin.failure(next, e.reason());
        }
        return new Entry(null, fields, next++);
    }

    @Override
    public Origin origin() {
        return origin;
    }

    @Override
    public List<String> idNames() {
        return UsualNames.ID_COLUMNS;
    }

    @Override
    public Optional<String> vectorName() {
        return Optional.of(shortName(matrix));
    }

    @Override
    public Optional<CarriedSettings> settings() {
        return Optional.of(settings);
    }

    @Override
    public OptionalLong size() {
        return OptionalLong.of(rows());
    }

    @Override
    public void close() throws IOException {
        try (file) {
            for (Cursor cursor : cursors.values()) {
                cursor.close();
            }
        }
    }

    private long rows() {
        return matrix.shape().getFirst();
    }

    private boolean isColumn(NamedArray array) {
        return array.shape().equals(List.of(rows())) || array.shape().equals(List.of(rows(), 1L));
    }

    private static NamedArray matrix(List<NamedArray> arrays, @Nullable String stated) {
        List<NamedArray> matrices =
                arrays.stream().filter(array -> array.shape().size() == 2).toList();
        List<String> wanted = stated == null ? MATRICES : List.of(stated);
        int at = UsualNames.find(wanted, matrices.stream().map(NamedArray::name).toList());
        if (at >= 0 || (stated == null && matrices.size() == 1)) {
            return matrices.get(Math.max(0, at));
        }
        String problem = stated != null
                ? "there is no matrix " + Quoted.of(stated)
                : matrices.isEmpty()
                        ? "no array has the shape (rows, dimensions)"
                        : "cannot tell which matrix holds the vectors; name it with --vector-column";
        throw new Misfit(problem + ". The arrays are "
                + arrays.stream().limit(12).map(ArrayRecords::describe).collect(Collectors.joining(", ")));
    }

    private static String describe(NamedArray array) {
        return Quoted.of(array.name())
                + array.shape().stream().map(String::valueOf).collect(Collectors.joining(", ", " (", ")"));
    }

    static String group(NamedArray array) {
        return array.name().substring(0, array.name().lastIndexOf('/') + 1);
    }

    static String shortName(NamedArray array) {
        return array.name().substring(group(array).length());
    }
}
