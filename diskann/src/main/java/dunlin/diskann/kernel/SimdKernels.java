package dunlin.diskann.kernel;

import static dunlin.diskann.kernel.ScalarKernels.component;
import static jdk.incubator.vector.VectorOperators.ADD;
import static jdk.incubator.vector.VectorOperators.LSHL;

import dunlin.diskann.memory.Memory;
import java.nio.ByteOrder;
import jdk.incubator.vector.ByteVector;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.LongVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorShape;
import jdk.incubator.vector.VectorSpecies;

/**
 * Kernels on the Vector API, at the processor's width up to 512 bits. They multiply and add separately, since a fused
 * multiply-add is emulated very slowly where the processor has none.
 */
final class SimdKernels implements Kernels {
    private static final int BITS = Math.clamp(VectorShape.preferredShape().vectorBitSize(), 128, BLOCK * Byte.SIZE);
    static final VectorShape SHAPE = VectorShape.forBitSize(Integer.highestOneBit(BITS));

    /** It changes no address, but shows the compiler that a small offset cannot overflow, so the bounds checks go. */
    static final long ADDRESS_BITS = Long.MAX_VALUE >>> 1;

    private static final VectorSpecies<Integer> INTS = SHAPE.withLanes(int.class);
    private static final VectorSpecies<Float> FLOATS = SHAPE.withLanes(float.class);
    private static final VectorSpecies<Double> DOUBLES = SHAPE.withLanes(double.class);
    private static final VectorSpecies<Float> HALF_FLOATS =
            VectorShape.forBitSize(SHAPE.vectorBitSize() / 2).withLanes(float.class);
    private static final VectorSpecies<Long> WORDS = BITS >= 256 ? LongVector.SPECIES_256 : LongVector.SPECIES_128;
    private static final VectorSpecies<Byte> QUARTER_BYTES =
            BITS == 512 ? ByteVector.SPECIES_128 : ByteVector.SPECIES_64;
    private static final long[] PLANE_SHIFTS = {0, 1, 2, 3};
    private static final ByteOrder ORDER = ByteOrder.nativeOrder();
    private static final Kernels TAILS = new ScalarKernels();

    private final NibbleKernels nibbles = new NibbleKernels();

    static boolean isSupported() {
        return VectorShape.preferredShape().vectorBitSize() >= 128;
    }

    @Override
    public String description() {
        return "SIMD, " + SHAPE.vectorBitSize() + " bits";
    }

    @Override
    public void spread(long high, long low, long levels, int length) {
        nibbles.spread(high, low, levels, length);
    }

    @Override
    public void dotNibbles(long levels, long[] digits, int count, int length, int[] into) {
        nibbles.dot(levels, digits, count, length, into);
    }

    @Override
    public void sumLookUps(long tables, long[] blocks, int count, int length, int[] into) {
        LookUpKernel.sum(tables, blocks, count, length, into);
    }

    @Override
    public int within(long scales, int[] sums, int firstSum, double gain, double offset, double bound) {
        return LookUpKernel.within(scales, sums, firstSum, gain, offset, bound);
    }

    /** Four at a time, since one sum would wait for its own additions. The last is repeated to fill a four. */
    @Override
    public void squaredDistances(long from, long[] others, int count, int floats, float[] into) {
        for (int first = 0; first < count; first += 4) {
            int second = Math.min(first + 1, count - 1);
            int third = Math.min(first + 2, count - 1);
            int fourth = Math.min(first + 3, count - 1);
            FloatVector a = FloatVector.zero(FLOATS);
            FloatVector b = a;
            FloatVector c = a;
            FloatVector d = a;
            for (long i = 0; i < (long) floats * Float.BYTES; i += FLOATS.vectorByteSize()) {
                FloatVector x = FloatVector.fromMemorySegment(FLOATS, Memory.ALL, (from + i) & ADDRESS_BITS, ORDER);
                FloatVector toA = x.sub(
                        FloatVector.fromMemorySegment(FLOATS, Memory.ALL, (others[first] + i) & ADDRESS_BITS, ORDER));
                FloatVector toB = x.sub(
                        FloatVector.fromMemorySegment(FLOATS, Memory.ALL, (others[second] + i) & ADDRESS_BITS, ORDER));
                FloatVector toC = x.sub(
                        FloatVector.fromMemorySegment(FLOATS, Memory.ALL, (others[third] + i) & ADDRESS_BITS, ORDER));
                FloatVector toD = x.sub(
                        FloatVector.fromMemorySegment(FLOATS, Memory.ALL, (others[fourth] + i) & ADDRESS_BITS, ORDER));
                a = a.add(toA.mul(toA));
                b = b.add(toB.mul(toB));
                c = c.add(toC.mul(toC));
                d = d.add(toD.mul(toD));
            }
            into[first] = a.reduceLanes(ADD);
            into[second] = b.reduceLanes(ADD);
            into[third] = c.reduceLanes(ADD);
            into[fourth] = d.reduceLanes(ADD);
        }
    }

    @Override
    public float dotFloats(long a, long b, int count) {
        FloatVector sum = FloatVector.zero(FLOATS);
        for (int i = 0; i < count * Float.BYTES; i += FLOATS.vectorByteSize()) {
            sum = sum.add(FloatVector.fromMemorySegment(FLOATS, Memory.ALL, a + i, ORDER)
                    .mul(FloatVector.fromMemorySegment(FLOATS, Memory.ALL, b + i, ORDER)));
        }
        return sum.reduceLanes(ADD);
    }

    /** A lane for each plane, since a code is often shorter than one vector. */
    @Override
    public int weightedHamming(long planes, long bits, int words) {
        long total = 0;
        for (int plane = 0; plane < PLANES; plane += WORDS.length()) {
            LongVector sum = LongVector.zero(WORDS);
            for (int word = 0; word < words; word++) {
                long at = planes + ((long) word * PLANES + plane) * Long.BYTES;
                sum = sum.add(LongVector.fromMemorySegment(WORDS, Memory.ALL, at, ORDER)
                        .lanewise(VectorOperators.XOR, Memory.getLong(bits + (long) word * Long.BYTES))
                        .lanewise(VectorOperators.BIT_COUNT));
            }
            total += sum.lanewise(LSHL, LongVector.fromArray(WORDS, PLANE_SHIFTS, plane))
                    .reduceLanes(ADD);
        }
        return (int) total;
    }

    @Override
    public double dot(long a, long b, int count) {
        DoubleVector sum = DoubleVector.zero(DOUBLES);
        int i = 0;
        for (; i < DOUBLES.loopBound(count); i += DOUBLES.length()) {
            sum = sum.add(doubles(a, i).mul(doubles(b, i)));
        }
        return total(sum) + TAILS.dot(from(a, i), from(b, i), count - i);
    }

    @Override
    public double squaredDistance(long a, long b, int count) {
        DoubleVector sum = DoubleVector.zero(DOUBLES);
        int i = 0;
        for (; i < DOUBLES.loopBound(count); i += DOUBLES.length()) {
            DoubleVector difference = doubles(a, i).sub(doubles(b, i));
            sum = sum.add(difference.mul(difference));
        }
        return total(sum) + TAILS.squaredDistance(from(a, i), from(b, i), count - i);
    }

    @Override
    public double cosine(long a, long b, int count) {
        DoubleVector xy = DoubleVector.zero(DOUBLES);
        DoubleVector xx = xy;
        DoubleVector yy = xy;
        int i = 0;
        for (; i < DOUBLES.loopBound(count); i += DOUBLES.length()) {
            DoubleVector x = doubles(a, i);
            DoubleVector y = doubles(b, i);
            xy = xy.add(x.mul(y));
            xx = xx.add(x.mul(x));
            yy = yy.add(y.mul(y));
        }
        double ab = total(xy);
        double aa = total(xx);
        double bb = total(yy);
        for (; i < count; i++) {
            double x = component(a, i);
            double y = component(b, i);
            ab += x * y;
            aa += x * x;
            bb += y * y;
        }
        return ScalarKernels.cosineOf(ab, aa, bb);
    }

    @Override
    public void widen(long bytes, long floats, int count) {
        int i = 0;
        for (; i + QUARTER_BYTES.length() <= count; i += INTS.length()) {
            ByteVector.fromMemorySegment(QUARTER_BYTES, Memory.ALL, bytes + i, ORDER)
                    .convertShape(VectorOperators.ZERO_EXTEND_B2I, INTS, 0)
                    .convert(VectorOperators.I2F, 0)
                    .intoMemorySegment(Memory.ALL, from(floats, i), ORDER);
        }
        TAILS.widen(bytes + i, from(floats, i), count - i);
    }

    private static DoubleVector doubles(long floats, int index) {
        return (DoubleVector) FloatVector.fromMemorySegment(HALF_FLOATS, Memory.ALL, from(floats, index), ORDER)
                .convertShape(VectorOperators.F2D, DOUBLES, 0);
    }

    /**
     * Adds the lanes in a fixed order. {@code reduceLanes} rounds differently once it is compiled, and equal vectors
     * must always get equal scores for their ties to go by name.
     */
    private static double total(DoubleVector sum) {
        double total = sum.lane(0) + sum.lane(1);
        if (DOUBLES.length() > 2) {
            total += sum.lane(2) + sum.lane(3);
        }
        if (DOUBLES.length() > 4) {
            total += (sum.lane(4) + sum.lane(5)) + (sum.lane(6) + sum.lane(7));
        }
        return total;
    }

    private static long from(long floats, int index) {
        return floats + (long) index * Float.BYTES;
    }
}
