package dunlin.ops.transfer.binary;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dunlin.ops.transfer.Reading;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntBinaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class BinaryRowsTest {
    private static final IntBinaryOperator CELL = (row, column) -> (200 + 10 * row + column) % 256;
    private static final List<String> ROWS = List.of("0 [200.0, 201.0, 202.0]", "1 [210.0, 211.0, 212.0]");

    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(strings = {"<f2", ">f2", "<f4", ">f4", "<f8", ">f8", "|u1"})
    void matrixIsReadInEitherAxisOrder(String type) throws IOException {
        for (boolean byColumn : new boolean[] {false, true}) {
            byte[] matrix = npy(type, byColumn, 2, 3);
            assertThat(Reading.of(folder.resolve("m.npy"), matrix).rows()).isEqualTo(ROWS);
            assertThat(Reading.of(folder.resolve("m.npy.gz"), Reading.gzip(matrix))
                            .rows())
                    .isEqualTo(ROWS);
        }
    }

    @Test
    void matrixInFortranOrderIsReadAcrossBands() throws IOException {
        assertThat(Reading.of(folder.resolve("f.npy"), npy("<f8", true, 1100, 500))
                        .rows())
                .isEqualTo(Reading.of(folder.resolve("c.npy"), npy("|u1", false, 1100, 500))
                        .rows());
    }

    @Test
    void damagedMatrixIsRefused() throws IOException {
        Path file = folder.resolve("m.npy");
        byte[] matrix = npy("<f4", false, 2, 3);
        byte[] packed = Reading.gzip(matrix);
        assertThat(Reading.refusal(file, Arrays.copyOf(matrix, matrix.length - 1)))
                .contains("cut short");
        assertThat(Reading.refusal(file, Arrays.copyOf(matrix, matrix.length + 1)))
                .contains("several arrays");
        assertThat(Reading.refusal(file, Arrays.copyOf(packed, packed.length - 3)))
                .contains("m.npy", "gzip");
        Arrays.fill(matrix, matrix.length - 4, matrix.length, (byte) -1);
        assertThat(Reading.refusal(file, matrix)).contains("row 1", "component 2 is NaN");
    }

    @Test
    void arrayThatIsNoMatrixOfNumbersIsRefused() {
        Path file = folder.resolve("m.npy");
        assertThat(Reading.refusal(file, header("|O", false, "2, 3"))).contains("|O", "astype");
        assertThat(Reading.refusal(file, header("<f4", false, "2, 3, 4"))).contains("(2, 3, 4)", "reshape");
        assertThat(Reading.refusal(file, header("<f4", false, "1, 999999999"))).contains("999999999 dimensions");
        assertThat(Reading.refusal(folder.resolve("m.npz"), "PK\3\4")).contains("m.npz", "zip");
    }

    @Test
    void sideFileNamesTheRows() throws IOException {
        Path matrix = Files.write(folder.resolve("m.npy"), npy("<f4", false, 2, 3));
        Path ids = Files.writeString(folder.resolve("ids.txt"), "a\nb\n");
        assertThat(Reading.of(matrix, Files.readAllBytes(matrix), "--side-file=" + ids)
                        .rows())
                .containsExactly("a [200.0, 201.0, 202.0]", "b [210.0, 211.0, 212.0]");
        Files.writeString(ids, "a\n");
        assertThat(Reading.refusal(matrix, Files.readAllBytes(matrix), "--side-file=" + ids))
                .contains("ids.txt", "2");
    }

    @ParameterizedTest
    @ValueSource(strings = {"fvecs", "bvecs"})
    void vectorsFollowTheirLengths(String kind) throws IOException {
        ByteBuffer out = ByteBuffer.allocate(32).order(ByteOrder.LITTLE_ENDIAN);
        for (int row = 0; row < 2; row++) {
            out.putInt(3);
            for (int column = 0; column < 3; column++) {
                put(out, kind.equals("fvecs") ? "<f4" : "|u1", CELL.applyAsInt(row, column));
            }
        }
        byte[] bytes = Arrays.copyOf(out.array(), out.position());
        Path file = folder.resolve("m." + kind);
        assertThat(Reading.of(file, bytes).rows()).isEqualTo(ROWS);
        assertThat(Reading.of(folder.resolve("m." + kind + ".gz"), Reading.gzip(bytes))
                        .rows())
                .isEqualTo(ROWS);
        assertThat(Reading.refusal(file, Arrays.copyOf(bytes, bytes.length - 1)))
                .contains("row 1", "cut short");
        bytes[bytes.length / 2] = 4;
        assertThat(Reading.refusal(file, bytes)).contains("row 1", "4 dimensions");
    }

    @ParameterizedTest
    @CsvSource({"m.fbin, <f4", "base.bin, <f4", "m.f16bin, <f2", "m.u8bin, |u1"})
    void matrixFollowsItsCounts(String name, String type) throws IOException {
        byte[] npy = npy(type, false, 2, 3);
        byte[] bytes = ByteBuffer.allocate(8 + npy.length - 128)
                .put(Matrix.counts(2, 3))
                .put(npy, 128, npy.length - 128)
                .array();
        assertThat(Reading.of(folder.resolve(name), bytes).rows()).isEqualTo(ROWS);
        assertThat(Reading.refusal(folder.resolve("m.ibin"), Arrays.copyOf(bytes, 12)))
                .contains("cut short");
    }

    private static byte[] npy(String type, boolean byColumn, int rows, int columns) {
        byte[] header = header(type, byColumn, rows + ", " + columns);
        ByteBuffer out = ByteBuffer.allocate(header.length + rows * columns * (type.charAt(2) - '0'))
                .put(header)
                .order(type.startsWith(">") ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN);
        IntStream.range(0, rows * columns)
                .map(at ->
                        byColumn ? CELL.applyAsInt(at % rows, at / rows) : CELL.applyAsInt(at / columns, at % columns))
                .forEach(value -> put(out, type, value));
        return out.array();
    }

    private static byte[] header(String type, boolean byColumn, String shape) {
        String fields = "{'descr': '%s', 'fortran_order': %s, 'shape': (%s), }"
                .formatted(type, byColumn ? "True" : "False", shape);
        return ("\u0093NUMPY\1\0" + (char) 118 + "\0" + fields + " ".repeat(117 - fields.length()) + "\n")
                .getBytes(ISO_8859_1);
    }

    private static void put(ByteBuffer out, String type, int value) {
        switch (type.substring(1)) {
            case "f2" -> out.putShort(Float.floatToFloat16(value));
            case "f4" -> out.putFloat(value);
            case "f8" -> out.putDouble(value);
            default -> out.put((byte) value);
        }
    }
}
