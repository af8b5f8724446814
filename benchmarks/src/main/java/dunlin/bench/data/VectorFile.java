package dunlin.bench.data;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dunlin.bench.measure.BenchFailure;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.GZIPInputStream;

/** Reads NumPy's .npy (float16 or float32, in either byte order), .fvecs and IDX images, and scales each row to length 1. */
final class VectorFile {
    private static final String NPY_MAGIC = "\u0093NUMPY";
    private static final int IDX_IMAGES = 0x0803;
    private static final int MOST_DIMENSIONS = 65_536;
    private static final int MOST_HEADER_BYTES = 1 << 16;

    /** What the heap spends on a row beside its components. */
    private static final int ROW_OVERHEAD = 24;

    private final Path path;
    private final InputStream in;
    private long remaining;

    private VectorFile(Path path, InputStream in) throws IOException {
        this.path = path;
        this.in = in;
        remaining = Files.size(path);
    }

    private interface Format {
        Table read(InputStream in) throws IOException;
    }

    static Table read(Path path) {
        return read(path, in -> new VectorFile(path, in).detect());
    }

    /** Up to this many images of a gzipped IDX file, a component for each pixel. */
    static Table readImages(Path path, int most) {
        return read(path, in -> {
            try (InputStream unzipped = new GZIPInputStream(in)) {
                return new VectorFile(path, unzipped).images(most);
            }
        });
    }

    private static Table read(Path path, Format format) {
        if (!Files.isRegularFile(path)) {
            throw new BenchFailure(path + (Files.exists(path) ? ": not a regular file" : ": no such file"));
        }
        try (InputStream in = new BufferedInputStream(Files.newInputStream(path), 1 << 16)) {
            return format.read(in);
        } catch (IOException e) {
            throw new BenchFailure(path + ": cannot be read: " + e, e);
        }
    }

    private Table images(int most) throws IOException {
        ByteBuffer header = take(4 * Integer.BYTES).order(ByteOrder.BIG_ENDIAN);
        if (header.getInt() != IDX_IMAGES) {
            throw bad("it is no IDX file of images in unsigned bytes");
        }
        long count = Math.min(most, Integer.toUnsignedLong(header.getInt()));
        int dimensions = dimensions((long) dimensions(header.getInt()) * dimensions(header.getInt()));
        List<float[]> rows = roomFor(count, dimensions);
        while (rows.size() < count) {
            rows.add(row(rows.size(), take(dimensions), Byte.BYTES));
        }
        return new Table(rows);
    }

    private Table detect() throws IOException {
        in.mark(NPY_MAGIC.length());
        String start = new String(in.readNBytes(NPY_MAGIC.length()), ISO_8859_1);
        in.reset();
        if (start.isEmpty()) {
            throw bad("the file is empty");
        }
        if (start.equals(NPY_MAGIC)) {
            return npy();
        }
        if (start.startsWith("PK\3\4") || start.startsWith("\u001f\u008b\b")) {
            throw bad("this is a zip, .npz or gzip archive; unpack it first");
        }
        // The format has no mark of its own, and .ivecs would pass for it.
        if (path.toString().toLowerCase(Locale.ROOT).endsWith(".fvecs")) {
            return fvecs();
        }
        throw bad("it does not start as a .npy file does, and is not named .fvecs");
    }

    private Table npy() throws IOException {
        int version = take(NPY_MAGIC.length() + 2).get(NPY_MAGIC.length());
        if (version < 1 || version > 3) {
            throw bad(".npy version " + version + " is unknown");
        }
        int length = version == 1 ? Short.toUnsignedInt(take(2).getShort()) : take(4).getInt();
        if (length < 0 || length > MOST_HEADER_BYTES) {
            throw bad("the .npy header is damaged");
        }
        String header = new String(take(length).array(), ISO_8859_1);
        String type = field(header, "descr", "['\"]([!-&(-~]{1,16}?)['\"]", "a plain element type")
                .group(1);
        if (!type.matches("[<>]f[24]")) {
            throw bad("its elements are " + type + ", not float16 or float32; convert them with astype('float32')");
        }
        if (field(header, "fortran_order", "(True|False)", "an order").group(1).equals("True")) {
            throw bad("it is in Fortran order; convert it with numpy.ascontiguousarray");
        }
        Matcher shape = field(
                header,
                "shape",
                "\\(\\s*(\\d{1,12})L?\\s*,\\s*(\\d{1,12})L?[\\s,]*\\)",
                "a shape of (rows, dimensions)");
        long count = Long.parseLong(shape.group(1));
        int dimensions = dimensions(Long.parseLong(shape.group(2)));
        int width = type.endsWith("2") ? Short.BYTES : Float.BYTES;
        if (count * dimensions * width != remaining) {
            throw bad("its header promises " + count * dimensions * width + " bytes of vectors, but it holds "
                    + remaining);
        }
        ByteOrder order = type.startsWith("<") ? ByteOrder.LITTLE_ENDIAN : ByteOrder.BIG_ENDIAN;
        List<float[]> rows = roomFor(count, dimensions);
        while (remaining > 0) {
            rows.add(row(rows.size(), take(dimensions * width).order(order), width));
        }
        return new Table(rows);
    }

    private Table fvecs() throws IOException {
        long bytes = remaining;
        int dimensions = dimensions(take(4).getInt());
        List<float[]> rows = roomFor(Math.ceilDiv(bytes, (dimensions + 1L) * Float.BYTES), dimensions);
        while (true) {
            rows.add(row(rows.size(), take(dimensions * Float.BYTES), Float.BYTES));
            if (remaining == 0) {
                return new Table(rows);
            }
            int next = take(4).getInt();
            if (next != dimensions) {
                throw bad("row " + rows.size() + " has " + next + " dimensions, but row 0 has " + dimensions);
            }
        }
    }

    private float[] row(int index, ByteBuffer bytes, int width) {
        float[] row = new float[bytes.remaining() / width];
        for (int i = 0; i < row.length; i++) {
            row[i] = switch (width) {
                case Byte.BYTES -> Byte.toUnsignedInt(bytes.get());
                case Short.BYTES -> Float.float16ToFloat(bytes.getShort());
                default -> bytes.getFloat();
            };
        }
        double length = Geometry.normalize(row);
        if (!Double.isFinite(length)) {
            throw bad("row " + index + " holds NaN or infinity");
        }
        if (length == 0) {
            throw bad("row " + index + " is all zeros, so it has no cosine");
        }
        return row;
    }

    private List<float[]> roomFor(long count, int dimensions) {
        if (count == 0) {
            throw bad("it holds no vectors");
        }
        if (count * (dimensions * Float.BYTES + ROW_OVERHEAD)
                > Runtime.getRuntime().maxMemory() * 0.8) {
            throw bad("its " + count + " vectors do not fit the heap; use fewer, or raise -Xmx in JDK_JAVA_OPTIONS");
        }
        return new ArrayList<>();
    }

    private int dimensions(long stated) {
        if (stated < 1 || stated > MOST_DIMENSIONS) {
            throw bad("it states " + stated + " dimensions, outside 1 to " + MOST_DIMENSIONS);
        }
        return (int) stated;
    }

    private Matcher field(String header, String name, String value, String meaning) {
        Matcher matcher =
                Pattern.compile("['\"]" + name + "['\"]\\s*:\\s*" + value).matcher(header);
        if (!matcher.find()) {
            throw bad("the .npy header does not give " + meaning);
        }
        return matcher;
    }

    private ByteBuffer take(int count) throws IOException {
        byte[] bytes = in.readNBytes(count);
        if (bytes.length < count) {
            throw bad("the file is cut short");
        }
        remaining -= count;
        return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    }

    private BenchFailure bad(String cause) {
        return new BenchFailure(path + ": " + cause);
    }
}
