package dunlin.bench.data;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dunlin.bench.measure.BenchFailure;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class VectorFileTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource({"1,<f2", "1,>f2", "1,<f4", "2,>f4", "3,<f4"})
    void readsNpyOfEveryVersionWidthAndByteOrder(int version, String type) throws IOException {
        assertRows(write("any.name", npy(version, type, "False", "(2, 2)", 3, 4, 0, -2)));
    }

    @Test
    void readsFvecs() throws IOException {
        assertRows(write("a.FVECS", fvecs(new float[] {3, 4}, new float[] {0, -2})));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = ';',
            value = {
                "<f8; False; (2, 2); not float16 or float32",
                "<i4; False; (2, 2); elements are <i4",
                "<f4; True; (2, 2); Fortran order",
                "<f4; False; (4,); shape of (rows, dimensions)",
                "<f4; False; (1, 2, 2); shape of (rows, dimensions)",
                "<f4; False; (4, 0); states 0 dimensions",
                "<f4; False; (1, 2); promises 8 bytes of vectors, but it holds 16",
                "<f4; False; (99999999999, 2); but it holds 16"
            })
    void namesWhatIsWrongWithAHeader(String type, String fortran, String shape, String cause) throws IOException {
        assertRefused("a.npy", npy(1, type, fortran, shape, 1, 2, 3, 4), cause);
    }

    @Test
    void namesTheRowAtFault() throws IOException {
        float[] good = {1, 2};
        assertRefused("a.fvecs", fvecs(good, new float[] {1, Float.NaN}), "row 1 holds NaN or infinity");
        assertRefused("a.fvecs", fvecs(good, new float[2]), "row 1 is all zeros");
        assertRefused("a.fvecs", fvecs(good, good, new float[] {1, 2, 3}), "row 2 has 3 dimensions");
    }

    @Test
    void refusesAFileThatIsCutAnywhere() throws IOException {
        byte[] npy = npy(1, "<f4", "False", "(2, 2)", 1, 2, 3, 4);
        for (int length = 0; length < npy.length; length++) {
            assertRefused("a.npy", Arrays.copyOf(npy, length), "a.npy: ");
        }
        byte[] fvecs = fvecs(new float[] {1, 2});
        for (int length = 1; length < fvecs.length; length++) {
            assertRefused("a.fvecs", Arrays.copyOf(fvecs, length), "cut short");
        }
    }

    @Test
    void refusesOtherKindsOfFile() throws IOException {
        assertRefused("a.npy", npy(1, "<f4", "False", "(0, 2)"), "no vectors");
        assertRefused("a.npz", "PK\3\4....".getBytes(ISO_8859_1), "unpack it first");
        assertRefused("a.ivecs", fvecs(new float[] {1, 2}), "not named .fvecs");
        assertRefused("a.fvecs", "0.1,0.2\n".getBytes(ISO_8859_1), "dimensions, outside");
        assertThatThrownBy(() -> VectorFile.read(folder)).hasMessageContaining("not a regular file");
        assertThatThrownBy(() -> VectorFile.read(folder.resolve("absent"))).hasMessageContaining("no such file");
    }

    @Test
    void readsTheFirstImagesOfAnIdxFile() throws IOException {
        Path file = folder.resolve("images.gz");
        try (var out = new DataOutputStream(new GZIPOutputStream(Files.newOutputStream(file)))) {
            for (int field : new int[] {0x803, 3, 1, 2}) {
                out.writeInt(field);
            }
            out.write(new byte[] {(byte) 150, (byte) 200, 0, 9, 1});
        }
        assertThat(VectorFile.readImages(file, 2).rows()).containsExactly(new float[] {0.6f, 0.8f}, new float[] {0, 1});
        assertThatThrownBy(() -> VectorFile.readImages(file, 3)).isInstanceOf(BenchFailure.class);
    }

    private static void assertRows(Path file) {
        assertThat(VectorFile.read(file).rows()).containsExactly(new float[] {0.6f, 0.8f}, new float[] {0, -1});
    }

    private void assertRefused(String name, byte[] content, String cause) throws IOException {
        Path file = write(name, content);
        assertThatThrownBy(() -> VectorFile.read(file))
                .isInstanceOf(BenchFailure.class)
                .hasMessageContaining(cause);
    }

    private Path write(String name, byte[] content) throws IOException {
        return Files.write(folder.resolve(name), content);
    }

    private static byte[] npy(int version, String type, String fortran, String shape, float... values) {
        String header = "{'descr': '%s', 'fortran_order': %s, 'shape': %s, }  \n".formatted(type, fortran, shape);
        ByteBuffer out = ByteBuffer.allocate(256).order(ByteOrder.LITTLE_ENDIAN);
        out.put("\u0093NUMPY".getBytes(ISO_8859_1)).putShort((short) version).putShort((short) header.length());
        if (version > 1) {
            out.putShort((short) 0);
        }
        out.put(header.getBytes(ISO_8859_1))
                .order(type.startsWith(">") ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN);
        for (float value : values) {
            if (type.endsWith("2")) {
                out.putShort(Float.floatToFloat16(value));
            } else {
                out.putFloat(value);
            }
        }
        return Arrays.copyOf(out.array(), out.position());
    }

    private static byte[] fvecs(float[]... rows) {
        ByteBuffer out = ByteBuffer.allocate(256).order(ByteOrder.LITTLE_ENDIAN);
        for (float[] row : rows) {
            out.putInt(row.length);
            for (float value : row) {
                out.putFloat(value);
            }
        }
        return Arrays.copyOf(out.array(), out.position());
    }
}
