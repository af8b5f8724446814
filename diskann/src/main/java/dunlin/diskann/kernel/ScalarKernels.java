package dunlin.diskann.kernel;

import dunlin.diskann.memory.Memory;

/** The fallback, and the reference that the SIMD kernels are tested against. */
final class ScalarKernels implements Kernels {
    private static final long LOW_NIBBLES = 0x0F0F_0F0F_0F0F_0F0FL;

    @Override
    public String description() {
        return "scalar";
    }

    /** For each word of nibbles, a word with the even levels as bytes, and one with the odd. */
    @Override
    public void spread(long high, long low, long levels, int length) {
        for (long i = 0; i < length; i += Long.BYTES) {
            long highs = Memory.getLong(high + i);
            long lows = Memory.getLong(low + i);
            Memory.putLong(levels + 2 * i, (highs << 4 & ~LOW_NIBBLES) | (lows & LOW_NIBBLES));
            Memory.putLong(levels + 2 * i + Long.BYTES, (highs & ~LOW_NIBBLES) | (lows >>> 4 & LOW_NIBBLES));
        }
    }

    @Override
    public void dotNibbles(long levels, long[] nibbles, int count, int length, int[] into) {
        for (int i = 0; i < count; i++) {
            into[i] = dotNibbles(levels, nibbles[i], length);
        }
    }

    private static int dotNibbles(long levels, long nibbles, int length) {
        int sum = 0;
        for (long i = 0; i < length; i += Long.BYTES) {
            long digits = Memory.getLong(nibbles + i);
            long even = Memory.getLong(levels + 2 * i);
            long odd = Memory.getLong(levels + 2 * i + Long.BYTES);
            for (int shift = 0; shift < Long.SIZE; shift += Byte.SIZE) {
                int pair = (int) (digits >>> shift);
                sum += (((int) (even >>> shift) & 0xFF) - LEVEL_BIAS) * ((pair & 15) - 8)
                        + (((int) (odd >>> shift) & 0xFF) - LEVEL_BIAS) * ((pair >>> 4 & 15) - 8);
            }
        }
        return sum;
    }

    @Override
    public void sumLookUps(long tables, long[] blocks, int count, int length, int[] into) {
        for (int i = 0; i < count * LANES; i++) {
            long code = blocks[i / LANES] + Kernels.byteOfLane(i % LANES);
            int sum = 0;
            for (long row = 0; row < length; row += LANES) {
                int pair = Memory.getByte(code + row);
                sum += Memory.getByte(tables + 2 * row + (pair & 15))
                        + Memory.getByte(tables + 2 * row + LANES + (pair >>> 4 & 15));
            }
            into[i] = sum;
        }
    }

    @Override
    public int within(long scales, int[] sums, int firstSum, double gain, double offset, double bound) {
        int lanes = 0;
        for (int lane = 0; lane < LANES; lane++) {
            long at = scales + (long) lane * Integer.BYTES;
            double scale = Double.longBitsToDouble((long) Memory.getInt(at) << Integer.SIZE);
            double bias = Double.longBitsToDouble((long) Memory.getInt(at + LANES * Integer.BYTES) << Integer.SIZE);
            lanes |= bias - scale * (gain * sums[firstSum + lane] + offset) <= bound ? 1 << lane : 0;
        }
        return lanes;
    }

    @Override
    public void squaredDistances(long from, long[] others, int count, int floats, float[] into) {
        for (int i = 0; i < count; i++) {
            into[i] = (float) squaredDistance(from, others[i], floats);
        }
    }

    @Override
    public float dotFloats(long a, long b, int count) {
        return (float) dot(a, b, count);
    }

    @Override
    public int weightedHamming(long planes, long bits, int words) {
        int sum = 0;
        for (long word = 0; word < words; word++) {
            long code = Memory.getLong(bits + word * Long.BYTES);
            for (int plane = 0; plane < PLANES; plane++) {
                sum += Long.bitCount(code ^ Memory.getLong(planes + (word * PLANES + plane) * Long.BYTES)) << plane;
            }
        }
        return sum;
    }

    @Override
    public double dot(long a, long b, int count) {
        double sum = 0;
        for (int i = 0; i < count; i++) {
            sum += component(a, i) * component(b, i);
        }
        return sum;
    }

    @Override
    public double squaredDistance(long a, long b, int count) {
        double sum = 0;
        for (int i = 0; i < count; i++) {
            double difference = component(a, i) - component(b, i);
            sum += difference * difference;
        }
        return sum;
    }

    @Override
    public double cosine(long a, long b, int count) {
        return cosineOf(dot(a, b, count), dot(a, a, count), dot(b, b, count));
    }

    @Override
    public void widen(long bytes, long floats, int count) {
        for (long i = 0; i < count; i++) {
            Memory.putFloat(floats + i * Float.BYTES, Byte.toUnsignedInt(Memory.getByte(bytes + i)));
        }
    }

    static double cosineOf(double ab, double aa, double bb) {
        return aa == 0 || bb == 0 ? 0 : Math.clamp(ab / Math.sqrt(aa * bb), -1, 1);
    }

    static double component(long floats, int index) {
        return Memory.getFloat(floats + (long) index * Float.BYTES);
    }
}
