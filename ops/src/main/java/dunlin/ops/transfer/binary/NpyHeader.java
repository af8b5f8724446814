package dunlin.ops.transfer.binary;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNullElse;

import dunlin.ops.transfer.row.Misfit;
import dunlin.ops.transfer.row.Quoted;
import dunlin.ops.transfer.row.Scalar;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * What comes before the numbers in a NumPy file.
 *
 * @param descr the type of its elements, such as {@code <f4}; empty for a structured type
 * @param byColumn whether the array is in Fortran order
 * @param length in bytes
 */
public record NpyHeader(String descr, boolean byColumn, List<Long> shape, int length) {
    public static final String MAGIC = "\u0093NUMPY";

    private static final int LONGEST = 1 << 20;
    private static final int ALIGNMENT = 64;

    public static NpyHeader read(InputStream in) throws IOException {
        if (!new String(in.readNBytes(MAGIC.length()), ISO_8859_1).equals(MAGIC)) {
            throw new Misfit("it does not start as a .npy file does");
        }
        int version = take(in, 2).get();
        if (version < 1 || version > 3) {
            throw new Misfit("version " + version + " of the .npy format is unknown");
        }
        int width = version == 1 ? Short.BYTES : Integer.BYTES;
        ByteBuffer stated = take(in, width);
        int length = version == 1 ? Short.toUnsignedInt(stated.getShort()) : stated.getInt();
        if (length < 0 || length > LONGEST) {
            throw new Misfit("the .npy header is damaged");
        }
        String text = new String(take(in, length).array(), ISO_8859_1);
        List<Long> shape = Pattern.compile("\\d{1,12}")
                .matcher(field(text, "shape", "\\(([^)]*)\\)"))
                .results()
                .map(axis -> Long.parseLong(axis.group()))
                .toList();
        return new NpyHeader(
                field(text, "descr", "['\"]([^'\"]*)['\"]|\\["),
                field(text, "fortran_order", "(True|False)").equals("True"),
                shape,
                MAGIC.length() + 2 + width + length);
    }

    /** Refuses an array that is no matrix of numbers. */
    public Matrix matrix() {
        Scalar type = scalar().orElseThrow(() -> new Misfit("its elements are of " + describeType()
                + "; save plain numbers, as with numpy.stack(rows).astype('float32')"));
        if (shape.size() != 2) {
            throw new Misfit(
                    "its shape is " + shape.stream().map(String::valueOf).collect(Collectors.joining(", ", "(", ")"))
                            + ", not (rows, dimensions); reshape it to two axes");
        }
        return new Matrix(type, order(), byColumn, shape.getFirst(), Scalar.dimensions(shape.getLast()), length);
    }

    Optional<Scalar> scalar() {
        return Stream.of(Scalar.values())
                .filter(each -> descr.matches("[<>|=]?" + each.code))
                .findFirst();
    }

    ByteOrder order() {
        return descr.startsWith(">") ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN;
    }

    String describeType() {
        return descr.isEmpty() ? "a structured type" : "the type " + Quoted.of(descr);
    }

    /** For little-endian rows, in version 1 of the format. */
    public static byte[] encode(Scalar type, long rows, int dimensions) {
        String fields = "{'descr': '" + (type.width() == 1 ? "|" : "<") + type.code
                + "', 'fortran_order': False, 'shape': (" + rows + ", " + dimensions + "), }";
        int before = MAGIC.length() + 4;
        String text = fields + " ".repeat(Math.floorMod(-(before + fields.length() + 1), ALIGNMENT)) + "\n";
        return ByteBuffer.allocate(before + text.length())
                .order(ByteOrder.LITTLE_ENDIAN)
                .put((MAGIC + "\1\0").getBytes(ISO_8859_1))
                .putShort((short) text.length())
                .put(text.getBytes(ISO_8859_1))
                .array();
    }

    private static String field(String text, String name, String value) {
        Matcher matcher = Pattern.compile("['\"]" + name + "['\"]\\s*:\\s*(?:" + value + ")")
                .matcher(text);
        if (!matcher.find()) {
            throw new Misfit("the .npy header does not give " + name);
        }
        return requireNonNullElse(matcher.group(1), "");
    }

    private static ByteBuffer take(InputStream in, int count) throws IOException {
        byte[] bytes = in.readNBytes(count);
        if (bytes.length < count) {
            throw new Misfit("the .npy header is cut short");
        }
        return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    }
}
