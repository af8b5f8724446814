package dunlin.ops.transfer.binary;

import dunlin.diskann.Vector;
import dunlin.ops.transfer.row.Misfit;
import dunlin.ops.transfer.row.Origin;
import dunlin.ops.transfer.row.Row;
import dunlin.ops.transfer.row.RowSource;
import dunlin.ops.transfer.row.Scalar;
import dunlin.ops.transfer.stream.Input;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** Reads and encodes .fvecs and .bvecs, in which each vector follows its own length. */
public final class VecsRows implements RowSource {
    private final InputStream in;
    private final Origin origin;
    private final Scalar type;
    private final long fileBytes;
    private int dimensions;
    private long next;

    public VecsRows(Input input, Scalar type) throws IOException {
        in = input.bytes();
        origin = new Origin(input.name(), "row");
        this.type = type;
        fileBytes = input.seekable().isPresent() ? Files.size(input.seekable().get()) : 0;
    }

    public static byte[] encode(Row row, Scalar type) {
        byte[] components = type.encode(row);
        return ByteBuffer.allocate(Integer.BYTES + components.length)
                .order(ByteOrder.LITTLE_ENDIAN)
                .putInt(row.vector().dimensions())
                .put(components)
                .array();
    }

    @Override
    public @Nullable Row next() throws IOException {
        byte[] length = in.readNBytes(Integer.BYTES);
        if (length.length == 0) {
            return null;
        }
        try {
            int stated = Scalar.dimensions(whole(length, Integer.BYTES).getInt());
            if (next > 0 && stated != dimensions) {
                throw new Misfit("it states " + stated + " dimensions, but row 0 has " + dimensions);
            }
            dimensions = stated;
            int bytes = dimensions * type.width();
            Vector vector = type.vector(whole(in.readNBytes(bytes), bytes), 0, type.width(), dimensions);
            return new Row(null, vector, null, next++);
        } catch (Misfit e) {
            throw origin.failure(next, e.reason());
        }
    }

    @Override
    public Origin origin() {
        return origin;
    }

    @Override
    public OptionalLong size() {
        long rowBytes = Integer.BYTES + (long) dimensions * type.width();
        return next > 0 && fileBytes > 0 && fileBytes % rowBytes == 0
                ? OptionalLong.of(fileBytes / rowBytes)
                : OptionalLong.empty();
    }

    private static ByteBuffer whole(byte[] bytes, int wanted) {
        if (bytes.length < wanted) {
            throw new Misfit("the file is cut short");
        }
        return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    }
}
