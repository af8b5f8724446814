package dunlin.diskann.kernel;

import static dunlin.diskann.kernel.SimdKernels.ADDRESS_BITS;
import static dunlin.diskann.memory.Memory.ALL;
import static jdk.incubator.vector.ShortVector.fromMemorySegment;
import static jdk.incubator.vector.VectorOperators.ADD;
import static jdk.incubator.vector.VectorOperators.ASHR;
import static jdk.incubator.vector.VectorOperators.LSHL;
import static jdk.incubator.vector.VectorOperators.LSHR;

import java.nio.ByteOrder;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.ShortVector;
import jdk.incubator.vector.VectorSpecies;

/**
 * The walk's dot product, on lanes of four nibbles that it never unpacks. Nibble k of a lane x is
 * {@code (x >>> 4k) - 16 (x >>> 4k + 4)}, so a weighted sum of the nibbles is also one of those shifts, with other
 * weights. The products overflow, but the sum is right modulo 2<sup>16</sup>, and is widened before it could leave a short.
 *
 * <p>The spread form has five vectors for each of the code's: the four weights, and a term that takes 8 from each nibble.
 * No vector is passed to a method of ours: where the compiler ran out of room to inline one, it would box the vector.
 */
final class NibbleKernels {
    private static final VectorSpecies<Short> SHORTS = SimdKernels.SHAPE.withLanes(short.class);
    private static final int WIDTH = SHORTS.vectorByteSize();

    private static final ByteOrder ORDER = ByteOrder.LITTLE_ENDIAN;

    /** Eight vectors give a lane 32 products, each at most 119 times 8. */
    private static final int RUN = 8 * WIDTH;

    /** Not a constant, or the compiler would unroll a loop of a few rounds, and setting that up costs a quarter more. */
    private final int step = SHORTS.vectorByteSize();

    void spread(long high, long low, long levels, int length) {
        short bias = Kernels.LEVEL_BIAS;
        for (long i = 0; i < length; i += step) {
            ShortVector highs = fromMemorySegment(SHORTS, ALL, (high + i) & ADDRESS_BITS, ORDER);
            ShortVector lows = fromMemorySegment(SHORTS, ALL, (low + i) & ADDRESS_BITS, ORDER);
            ShortVector even = highs.lanewise(LSHL, 4).and((short) 0xF0F0).or(lows.and((short) 0x0F0F));
            ShortVector odd =
                    highs.and((short) 0xF0F0).or(lows.lanewise(LSHR, 4).and((short) 0x0F0F));
            ShortVector first = even.and((short) 0xFF).sub(bias);
            ShortVector second = odd.and((short) 0xFF).sub(bias);
            ShortVector third = even.lanewise(LSHR, 8).sub(bias);
            ShortVector fourth = odd.lanewise(LSHR, 8).sub(bias);
            long at = (levels + i * Kernels.SPREAD) & ADDRESS_BITS;
            first.intoMemorySegment(ALL, at, ORDER);
            second.sub(first.lanewise(LSHL, 4)).intoMemorySegment(ALL, at + WIDTH, ORDER);
            third.sub(second.lanewise(LSHL, 4)).intoMemorySegment(ALL, at + 2L * WIDTH, ORDER);
            fourth.sub(third.lanewise(LSHL, 4)).intoMemorySegment(ALL, at + 3L * WIDTH, ORDER);
            first.add(second).add(third.add(fourth)).mul((short) -8).intoMemorySegment(ALL, at + 4L * WIDTH, ORDER);
        }
    }

    void dot(long levels, long[] nibbles, int count, int length, int[] into) {
        for (int from = 0; from < length; from += RUN) {
            long weights = levels + (long) from * Kernels.SPREAD;
            int bytes = Math.min(RUN, length - from);
            int carry = from == 0 ? 0 : -1;
            for (int i = 0; i < count; i++) {
                ShortVector sum = ShortVector.zero(SHORTS);
                long code = nibbles[i] + from;
                long end = code + bytes;
                for (long next = weights; code < end; code += step, next += (long) Kernels.SPREAD * WIDTH) {
                    long at = next & ADDRESS_BITS;
                    ShortVector x = fromMemorySegment(SHORTS, ALL, code & ADDRESS_BITS, ORDER);
                    ShortVector first = x.mul(fromMemorySegment(SHORTS, ALL, at, ORDER));
                    ShortVector second = x.lanewise(LSHR, 4).mul(fromMemorySegment(SHORTS, ALL, at + WIDTH, ORDER));
                    ShortVector third = x.lanewise(LSHR, 8).mul(fromMemorySegment(SHORTS, ALL, at + 2L * WIDTH, ORDER));
                    ShortVector fourth =
                            x.lanewise(LSHR, 12).mul(fromMemorySegment(SHORTS, ALL, at + 3L * WIDTH, ORDER));
                    ShortVector bias = fromMemorySegment(SHORTS, ALL, at + 4L * WIDTH, ORDER);
                    sum = sum.add(first.add(second).add(third.add(fourth)).add(bias));
                }
                IntVector pairs = sum.reinterpretAsInts();
                into[i] = (into[i] & carry)
                        + pairs.lanewise(ASHR, 16)
                                .add(pairs.lanewise(LSHL, 16).lanewise(ASHR, 16))
                                .reduceLanes(ADD);
            }
        }
    }
}
