package dunlin.diskann.kernel;

import static dunlin.diskann.memory.Memory.ALL;
import static jdk.incubator.vector.ByteVector.fromMemorySegment;
import static jdk.incubator.vector.VectorOperators.LSHL;
import static jdk.incubator.vector.VectorOperators.LSHR;

import java.nio.ByteOrder;
import jdk.incubator.vector.ByteVector;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.LongVector;
import jdk.incubator.vector.ShortVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorShape;
import jdk.incubator.vector.VectorSpecies;

/**
 * Sums table entries for sixteen product codes at once. A table fits in a register, where a shuffle looks up all sixteen.
 * It keeps to 128 bits, since a wider shuffle of bytes crosses lanes and takes several instructions.
 */
final class LookUpKernel {
    private static final VectorSpecies<Byte> BYTES = ByteVector.SPECIES_128;
    private static final VectorSpecies<Double> DOUBLES = SimdKernels.SHAPE.withLanes(double.class);
    private static final VectorSpecies<Long> LONGS = SimdKernels.SHAPE.withLanes(long.class);
    private static final VectorSpecies<Integer> HALF_INTS =
            VectorShape.forBitSize(SimdKernels.SHAPE.vectorBitSize() / 2).withLanes(int.class);
    private static final ByteOrder ORDER = ByteOrder.LITTLE_ENDIAN;
    private static final int WIDTH = Kernels.LANES;

    private LookUpKernel() {}

    /** In two methods, since the compiler stops inlining in one that large, and then puts vectors on the heap. */
    static void sum(long tables, long[] blocks, int count, int length, int[] into) {
        sumMixed(tables, blocks, count, length, into);
        for (int i = 0; i < count; i++) {
            separate(into, i * WIDTH);
        }
    }

    /** Two blocks at a time, which share the loads of the tables and overlap their cache misses. The last may be its own partner. */
    private static void sumMixed(long tables, long[] blocks, int count, int length, int[] into) {
        for (int first = 0; first < count; first += 2) {
            int second = Math.min(first + 1, count - 1);
            long firstBlock = blocks[first];
            long secondBlock = blocks[second];
            // A short holds the sums of two codes, mixed. The odd one is also summed alone, to take it out again.
            ShortVector firstBoth = ShortVector.zero(ShortVector.SPECIES_128);
            ShortVector firstOdd = firstBoth;
            ShortVector secondBoth = firstBoth;
            ShortVector secondOdd = firstBoth;
            for (long row = 0; row < length; row += 2 * WIDTH) {
                long at = (tables + 2 * row) & SimdKernels.ADDRESS_BITS;
                ByteVector a = load(at);
                ByteVector b = load(at + WIDTH);
                ByteVector c = load(at + 2 * WIDTH);
                ByteVector d = load(at + 3 * WIDTH);
                long x = (firstBlock + row) & SimdKernels.ADDRESS_BITS;
                long y = (secondBlock + row) & SimdKernels.ADDRESS_BITS;
                ShortVector four =
                        lookUp(load(x), a, b).add(lookUp(load(x + WIDTH), c, d)).reinterpretAsShorts();
                firstBoth = firstBoth.add(four);
                firstOdd = firstOdd.add(four.lanewise(LSHR, 8));
                four = lookUp(load(y), a, b).add(lookUp(load(y + WIDTH), c, d)).reinterpretAsShorts();
                secondBoth = secondBoth.add(four);
                secondOdd = secondOdd.add(four.lanewise(LSHR, 8));
            }
            firstBoth.reinterpretAsInts().intoArray(into, first * WIDTH);
            firstOdd.reinterpretAsInts().intoArray(into, first * WIDTH + 4);
            secondBoth.reinterpretAsInts().intoArray(into, second * WIDTH);
            secondOdd.reinterpretAsInts().intoArray(into, second * WIDTH + 4);
        }
    }

    static int within(long scales, int[] sums, int firstSum, double gain, double offset, double bound) {
        long at = scales & SimdKernels.ADDRESS_BITS;
        long lanes = 0;
        for (int lane = 0; lane < WIDTH; lane += DOUBLES.length()) {
            DoubleVector sum = (DoubleVector)
                    IntVector.fromArray(HALF_INTS, sums, firstSum + lane).convertShape(VectorOperators.I2D, DOUBLES, 0);
            DoubleVector scale = widen(at + (long) lane * Integer.BYTES);
            DoubleVector bias = widen(at + (long) (WIDTH + lane) * Integer.BYTES);
            lanes |= bias.sub(scale.mul(sum.mul(gain).add(offset)))
                            .compare(VectorOperators.LE, bound)
                            .toLong()
                    << lane;
        }
        return (int) lanes;
    }

    private static DoubleVector widen(long upperHalves) {
        return ((LongVector) IntVector.fromMemorySegment(HALF_INTS, ALL, upperHalves, ORDER)
                        .convertShape(VectorOperators.I2L, LONGS, 0))
                .lanewise(LSHL, Integer.SIZE)
                .reinterpretAsDoubles();
    }

    private static void separate(int[] into, int first) {
        ShortVector both =
                IntVector.fromArray(IntVector.SPECIES_128, into, first).reinterpretAsShorts();
        ShortVector odd =
                IntVector.fromArray(IntVector.SPECIES_128, into, first + 4).reinterpretAsShorts();
        IntVector evens = both.sub(odd.lanewise(LSHL, 8)).reinterpretAsInts();
        IntVector odds = odd.reinterpretAsInts();
        evens.and(0xFFFF).intoArray(into, first);
        odds.and(0xFFFF).intoArray(into, first + 4);
        evens.lanewise(LSHR, 16).intoArray(into, first + 8);
        odds.lanewise(LSHR, 16).intoArray(into, first + 12);
    }

    /** A selection wraps its indexes, which drops the upper nibble. */
    private static ByteVector lookUp(ByteVector row, ByteVector low, ByteVector high) {
        return row.selectFrom(low)
                .add(row.reinterpretAsShorts()
                        .lanewise(LSHR, 4)
                        .reinterpretAsBytes()
                        .selectFrom(high));
    }

    private static ByteVector load(long address) {
        return fromMemorySegment(BYTES, ALL, address, ORDER);
    }
}
