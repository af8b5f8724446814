package dunlin.diskann.kernel;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.lang.foreign.ValueLayout.JAVA_FLOAT;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dunlin.diskann.IndexSettings;
import dunlin.diskann.memory.Memory;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.List;
import java.util.PrimitiveIterator;
import java.util.Random;
import java.util.function.IntSupplier;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The build runs this once more at each narrower vector width. */
class KernelsTest {
    private static final Kernels SIMD = new SimdKernels();
    private static final Kernels SCALAR = new ScalarKernels();
    private static final int[] LENGTHS = IntStream.concat(
                    IntStream.rangeClosed(0, 70), IntStream.of(127, 129, 384, 785, 65_536))
            .toArray();

    private final Random random = new Random(4);
    private final Arena arena = Arena.ofConfined();

    @AfterEach
    void free() {
        arena.close();
    }

    @Test
    void simdIsChosenWhereItExists() {
        assertThat(Kernels.BEST.description()).startsWith("SIMD");
    }

    @ParameterizedTest
    @ValueSource(ints = {64, 128, 192, 256, 320, 448, 576, IndexSettings.MAX_DIMENSIONS / 2})
    void nibbleProductsAreExactEvenAtTheExtremes(int length) {
        List<IntSupplier> levelDraws = List.of(() -> random.nextInt(-119, 120), () -> 119, () -> -119);
        List<IntSupplier> digitDraws = List.of(() -> random.nextInt(-8, 8), () -> 7, () -> -8);
        for (IntSupplier draw : levelDraws) {
            int[] levels = IntStream.generate(draw).limit(2L * length).toArray();
            long high = nibbles(levels, level -> (level + Kernels.LEVEL_BIAS) / 16);
            long low = nibbles(levels, level -> (level + Kernels.LEVEL_BIAS) % 16);
            long[] codes = new long[digitDraws.size()];
            int[] expected = new int[codes.length];
            for (int code = 0; code < codes.length; code++) {
                int[] digits = IntStream.generate(digitDraws.get(code))
                        .limit(levels.length)
                        .toArray();
                codes[code] = nibbles(digits, digit -> digit + 8);
                expected[code] = IntStream.range(0, levels.length)
                        .map(i -> levels[i] * digits[i])
                        .sum();
            }
            for (Kernels kernels : List.of(SIMD, SCALAR)) {
                long spread = bytes(Kernels.SPREAD * length, random::nextInt);
                int[] products = random.ints(codes.length).toArray();
                kernels.spread(high, low, spread, length);
                kernels.dotNibbles(spread, codes, codes.length, length, products);

                assertThat(products).as(kernels.description()).isEqualTo(expected);
            }
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {2, 4, 48, 520})
    void lookUpsSumTheChosenEntriesUpToTheHighestSum(int rows) {
        int length = rows * Kernels.LANES;
        long[] blocks = {bytes(length, random::nextInt), bytes(length, random::nextInt), bytes(length, random::nextInt)
        };
        for (IntSupplier entries :
                List.<IntSupplier>of(() -> random.nextInt(Kernels.TOP_ENTRY + 1), () -> Kernels.TOP_ENTRY)) {
            long tables = bytes(2 * length, entries);
            int[] simd = new int[blocks.length * Kernels.LANES];
            int[] scalar = new int[simd.length];
            SIMD.sumLookUps(tables, blocks, blocks.length, length, simd);
            SCALAR.sumLookUps(tables, blocks, blocks.length, length, scalar);
            assertThat(simd).isEqualTo(scalar);
        }
    }

    @Test
    void codesWithinABoundAreTheSame() {
        long scales = bytes(2 * Kernels.LANES * Integer.BYTES, () -> 0);
        for (long i = 0; i < 2 * Kernels.LANES; i++) {
            Memory.putInt(scales + i * Integer.BYTES, (int)
                    (Double.doubleToLongBits(random.nextGaussian() * 1e60) >> Integer.SIZE));
        }
        int[] sums = random.ints(2 * Kernels.LANES, 0, 0x10000).toArray();
        int lanes = SIMD.within(scales, sums, Kernels.LANES, 1e-4, -3, 1e59);

        assertThat(lanes)
                .isEqualTo(SCALAR.within(scales, sums, Kernels.LANES, 1e-4, -3, 1e59))
                .isNotIn(0, 0xFFFF);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 3, 4, 9})
    void distancesToSeveralPointsMatchThoseToEach(int count) {
        long from = floats(48, 1);
        long[] others = IntStream.range(0, count).mapToLong(_ -> floats(48, 1)).toArray();
        float[] distances = new float[count];
        SIMD.squaredDistances(from, others, count, 48, distances);
        for (int i = 0; i < count; i++) {
            assertThat((double) distances[i]).isCloseTo(SCALAR.squaredDistance(from, others[i], 48), within(1e-3));
        }
    }

    @ParameterizedTest
    @ValueSource(doubles = {1, 1e37, 1e-25})
    void exactSumsMatchAtEveryLengthAndScale(double scale) {
        for (int count : LENGTHS) {
            long a = floats(count, scale);
            long b = floats(count, scale);
            double error = 1e-13 * count * scale * scale;

            assertThat(SIMD.dot(a, b, count)).isCloseTo(SCALAR.dot(a, b, count), within(error));
            assertThat(SIMD.squaredDistance(a, b, count))
                    .isCloseTo(SCALAR.squaredDistance(a, b, count), within(10 * error));
            assertThat(SIMD.cosine(a, b, count)).isCloseTo(SCALAR.cosine(a, b, count), within(1e-13));
            assertThat(SIMD.cosine(a, a, count)).isEqualTo(count == 0 ? 0 : 1);
        }
    }

    @Test
    void floatProductsMatch() {
        for (int count : new int[] {16, 48, 400}) {
            long a = floats(count, 1);
            long b = floats(count, 1);

            assertThat(SIMD.dotFloats(a, b, count)).isCloseTo(SCALAR.dotFloats(a, b, count), within(1e-4f));
        }
    }

    @Test
    void hammingDistancesMatch() {
        for (int words : new int[] {1, 2, 3, 6, 13, 1024}) {
            long planes = bytes(words * Long.BYTES * Kernels.PLANES, random::nextInt);
            long bits = bytes(words * Long.BYTES, random::nextInt);

            assertThat(SIMD.weightedHamming(planes, bits, words))
                    .isEqualTo(SCALAR.weightedHamming(planes, bits, words));
        }
    }

    @Test
    void widenedBytesMatchAndStayInBounds() {
        for (int count : LENGTHS) {
            long bytes = bytes(count, random::nextInt);
            MemorySegment expected = arena.allocate(JAVA_FLOAT, count + 16L);
            MemorySegment actual = arena.allocate(JAVA_FLOAT, count + 16L);
            SCALAR.widen(bytes, expected.address(), count);
            SIMD.widen(bytes, actual.address(), count);

            assertThat(actual.toArray(JAVA_FLOAT)).isEqualTo(expected.toArray(JAVA_FLOAT));
        }
    }

    private long nibbles(int[] values, IntUnaryOperator nibble) {
        PrimitiveIterator.OfInt next = IntStream.of(values).map(nibble).iterator();
        return bytes(values.length / 2, () -> next.nextInt() | next.nextInt() << 4);
    }

    /** At an odd address, since codes are not aligned. */
    private long bytes(int length, IntSupplier values) {
        MemorySegment segment = arena.allocate(length + 1L).asSlice(1);
        for (int i = 0; i < length; i++) {
            segment.set(JAVA_BYTE, i, (byte) values.getAsInt());
        }
        return segment.address();
    }

    private long floats(int count, double scale) {
        MemorySegment segment = arena.allocate(JAVA_FLOAT, count);
        for (int i = 0; i < count; i++) {
            segment.setAtIndex(JAVA_FLOAT, i, (float) (random.nextGaussian() * scale));
        }
        return segment.address();
    }
}
