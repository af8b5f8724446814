package dunlin.diskann.kernel;

import static dunlin.diskann.memory.Memory.ALL;
import static jdk.incubator.vector.ByteVector.fromMemorySegment;
import static jdk.incubator.vector.VectorOperators.LSHL;
import static jdk.incubator.vector.VectorOperators.LSHR;

import java.nio.ByteOrder;
import jdk.incubator.vector.ByteVector;
import jdk.incubator.vector.ShortVector;
import jdk.incubator.vector.VectorSpecies;

/**
 * Sums table entries for sixteen product codes at once. A table fits in a register, where a shuffle looks up all sixteen.
 * It keeps to 128 bits, since a wider shuffle of bytes crosses lanes and takes several instructions.
 */
final class LookUpKernel {
    private static final VectorSpecies<Byte> BYTES = ByteVector.SPECIES_128;
    private static final ByteOrder ORDER = ByteOrder.LITTLE_ENDIAN;
    private static final int WIDTH = Kernels.LANES;

    private LookUpKernel() {}

    static void sum(long tables, long[] blocks, int count, int length, short[] into) {
        for (int i = 0; i < count; i++) {
            ShortVector both = ShortVector.zero(ShortVector.SPECIES_128);
            ShortVector odd = both;
            long table = tables;
            for (long code = blocks[i], end = code + length; code < end; code += 2 * WIDTH, table += 4 * WIDTH) {
                long at = table & SimdKernels.ADDRESS_BITS;
                long from = code & SimdKernels.ADDRESS_BITS;
                ByteVector first = fromMemorySegment(BYTES, ALL, from, ORDER);
                ByteVector second = fromMemorySegment(BYTES, ALL, from + WIDTH, ORDER);
                // A selection wraps its indexes, which drops the upper nibble.
                ShortVector four = first.selectFrom(fromMemorySegment(BYTES, ALL, at, ORDER))
                        .add(first.reinterpretAsShorts()
                                .lanewise(LSHR, 4)
                                .reinterpretAsBytes()
                                .selectFrom(fromMemorySegment(BYTES, ALL, at + WIDTH, ORDER)))
                        .add(second.selectFrom(fromMemorySegment(BYTES, ALL, at + 2 * WIDTH, ORDER))
                                .add(second.reinterpretAsShorts()
                                        .lanewise(LSHR, 4)
                                        .reinterpretAsBytes()
                                        .selectFrom(fromMemorySegment(BYTES, ALL, at + 3 * WIDTH, ORDER))))
                        .reinterpretAsShorts();
                both = both.add(four);
                odd = odd.add(four.lanewise(LSHR, 8));
            }
            both.sub(odd.lanewise(LSHL, 8)).intoArray(into, i * WIDTH);
            odd.intoArray(into, i * WIDTH + WIDTH / 2);
        }
    }
}
