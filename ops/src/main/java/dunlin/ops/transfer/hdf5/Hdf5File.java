package dunlin.ops.transfer.hdf5;

import dunlin.ops.transfer.record.ArrayRecords;
import dunlin.ops.transfer.record.Cursor;
import dunlin.ops.transfer.record.Records;
import dunlin.ops.transfer.record.Value;
import dunlin.ops.transfer.row.Misfit;
import dunlin.ops.transfer.row.Notes;
import dunlin.ops.transfer.row.Origin;
import dunlin.ops.transfer.row.Quoted;
import dunlin.ops.transfer.row.ReadOptions;
import dunlin.ops.transfer.stream.Input;
import io.jhdf.HdfFile;
import io.jhdf.api.Attribute;
import io.jhdf.api.Dataset;
import io.jhdf.api.Group;
import io.jhdf.api.Node;
import io.jhdf.api.dataset.ChunkedDataset;
import io.jhdf.exceptions.HdfException;
import io.jhdf.object.datatype.EnumDataType;
import java.io.IOException;
import java.lang.reflect.Array;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Reads the datasets of an HDF5 file in bands of rows. */
public final class Hdf5File {
    public static final String MAGIC = "\u0089HDF";

    /** The values of the attribute {@code distance} in the files of ann-benchmarks. */
    private static final Map<String, String> METRICS =
            Map.of("angular", "cosine", "cosine", "cosine", "euclidean", "l2", "dot", "ip", "ip", "ip");

    private static final int DEEPEST = 8;
    private static final int BAND_ITEMS = 1 << 18;
    private static final int MOST_BAND_ITEMS = 1 << 24;
    private static final int MOST_BAND_ROWS = 4096;

    private Hdf5File() {}

    public static Records open(Input input, ReadOptions options, Notes notes) throws IOException {
        Path path = input.file();
        HdfFile file = guarded(() -> new HdfFile(path));
        try {
            return ArrayRecords.of(
                    new Origin(input.name(), "row"),
                    file::close,
                    guarded(() -> datasets(file, 0).toList()),
                    guarded(() -> metric(file, notes)).orElse(null),
                    options,
                    notes);
        } catch (IOException | RuntimeException e) {
            file.close();
            throw e;
        }
    }

    private static Optional<String> metric(HdfFile file, Notes notes) {
        Attribute distance = file.getAttribute("distance");
        if (distance == null || !(distance.getData() instanceof String name)) {
            return Optional.empty();
        }
        if (!METRICS.containsKey(name)) {
            notes.say("The file's distance is " + Quoted.of(name) + ", which no set has; --metric chooses another");
        }
        return Optional.ofNullable(METRICS.get(name));
    }

    /** A link may lead to another file, which the user did not name. */
    private static Stream<ArrayRecords.NamedArray> datasets(Group group, int depth) {
        return group.getChildren().values().stream().flatMap((Node node) -> switch (node) {
            case Group inner when depth < DEEPEST -> datasets(inner, depth + 1);
            case Dataset dataset -> Stream.of(new Member(dataset));
            default -> Stream.of();
        });
    }

    /** The library reports a damaged file with any of a number of unchecked exceptions. */
    private static <T> T guarded(Supplier<T> reading) {
        try {
            return reading.get();
        } catch (RuntimeException e) {
            throw new Misfit("it cannot be read as HDF5, and may be damaged or cut short: "
                    + (e instanceof HdfException ? e.getMessage() : e.toString()));
        }
    }

    private record Member(Dataset dataset) implements ArrayRecords.NamedArray {
        @Override
        public String name() {
            return dataset.getPath().substring(1);
        }

        @Override
        public List<Long> shape() {
            return Arrays.stream(dataset.getDimensionsAsLong()).boxed().toList();
        }

        @Override
        public Cursor open(boolean asVectors) {
            Class<?> type = dataset.getJavaType();
            if (!type.isPrimitive() && !Number.class.isAssignableFrom(type) && (asVectors || type != String.class)) {
                throw new Misfit("the dataset " + Quoted.of(name()) + " holds "
                        + (asVectors
                                ? "no numbers"
                                : "neither numbers nor text; choose others with --attribute-columns"));
            }
            var bands = new Bands(dataset);
            // h5py stores booleans as an enumeration.
            if (dataset.getDataType() instanceof EnumDataType names
                    && Set.copyOf(names.getEnumMapping().values()).equals(Set.of("FALSE", "TRUE"))) {
                return () -> new Value.Json(Boolean.toString(item(bands.next()).equals(Value.text("TRUE"))));
            }
            return () -> asVectors ? vector(bands.next()) : item(bands.next());
        }

        private static Value vector(Object row) {
            return switch (row) {
                case float[] floats -> Value.Numbers.of(floats);
                case double[] doubles -> Value.Numbers.of(doubles);
                default -> new Value.Numbers(Array.getLength(row), i -> (Number) Array.get(row, i));
            };
        }

        private static Value item(Object row) {
            return switch (row.getClass().isArray() ? Array.get(row, 0) : row) {
                case Number number -> Value.number(number);
                case Object other -> Value.text(other.toString());
            };
        }
    }

    /** Whole chunks go into a band where they fit, so that none is unpacked twice. */
    private static final class Bands {
        private final Dataset dataset;
        private final long[] shape;
        private final int bandRows;
        private Object band = new Object[0];
        private long next;

        Bands(Dataset dataset) {
            this.dataset = dataset;
            shape = dataset.getDimensionsAsLong();
            long width = shape.length == 1 ? 1 : shape[1];
            int chunkRows = dataset instanceof ChunkedDataset chunked ? chunked.getChunkDimensions()[0] : 1;
            long wanted = Math.ceilDiv(Math.clamp(BAND_ITEMS / width, 1, MOST_BAND_ROWS), chunkRows) * (long) chunkRows;
            bandRows = Math.clamp(wanted, 1, (int) (MOST_BAND_ITEMS / width));
        }

        /** An array for a row of a matrix, and otherwise an item. */
        Object next() {
            if (next % bandRows == 0) {
                long[] offset = new long[shape.length];
                offset[0] = next;
                int[] size = Arrays.stream(shape).mapToInt(axis -> (int) axis).toArray();
                size[0] = (int) Math.min(bandRows, shape[0] - next);
                band = guarded(() -> dataset.getData(offset, size));
            }
            return Array.get(band, (int) (next++ % bandRows));
        }
    }
}
