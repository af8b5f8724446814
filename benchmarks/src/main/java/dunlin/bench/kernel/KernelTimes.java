package dunlin.bench.kernel;

import dunlin.diskann.kernel.Kernels;
import dunlin.diskann.memory.Memory;
import dunlin.diskann.memory.NativeBuffer;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import org.apache.lucene.util.VectorUtil;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** The time for one vector that is in the cache. A method named after Lucene is the peer of the one that it starts with. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@Fork(value = 1, jvmArgsAppend = "--sun-misc-unsafe-memory-access=allow")
@Warmup(iterations = 3, time = 500, timeUnit = TimeUnit.MILLISECONDS)
@Measurement(iterations = 5, time = 300, timeUnit = TimeUnit.MILLISECONDS)
public class KernelTimes {
    /** About the unvisited neighbours of one step of a walk. */
    private static final int BATCH = 16;

    /** A multiple of 128, so that no code is padded. */
    @Param({"384", "1536"})
    public int dimensions;

    private final NativeBuffer buffer = new NativeBuffer();
    private final long[] codes = new long[BATCH];
    private final int[] dots = new int[BATCH];
    private float[] first = new float[0];
    private float[] second = new float[0];
    private byte[] unpacked = new byte[0];
    private byte[] packed = new byte[0];
    private byte[] signs = new byte[0];
    private long floats;
    private long levels;

    @Setup
    public void fill() {
        var random = new Random(1);
        first = new float[dimensions];
        second = new float[dimensions];
        unpacked = new byte[dimensions];
        for (int i = 0; i < dimensions; i++) {
            first[i] = random.nextFloat();
            second[i] = random.nextFloat();
            unpacked[i] = (byte) random.nextInt(16);
        }
        packed = new byte[dimensions / 2];
        signs = new byte[dimensions / Byte.SIZE];
        random.nextBytes(packed);
        random.nextBytes(signs);
        long vectorBytes = (long) dimensions * Float.BYTES;
        floats = buffer.address(2 * vectorBytes + (long) (Kernels.SPREAD + BATCH) * packed.length);
        Memory.putFloats(floats, first);
        Memory.putFloats(floats + vectorBytes, second);
        levels = floats + 2 * vectorBytes;
        for (int i = 0; i < BATCH; i++) {
            codes[i] = levels + (long) (Kernels.SPREAD + i) * packed.length;
            Memory.putBytes(codes[i], packed, packed.length);
        }
        Kernels.BEST.spread(codes[0], codes[1], levels, packed.length);
    }

    @Benchmark
    @OperationsPerInvocation(BATCH)
    public int[] nibbles() {
        Kernels.BEST.dotNibbles(levels, codes, BATCH, packed.length, dots);
        return dots;
    }

    @Benchmark
    public int nibblesLucene() {
        return VectorUtil.int4DotProductSinglePacked(unpacked, packed);
    }

    @Benchmark
    public int bits() {
        return Kernels.BEST.weightedHamming(codes[0], codes[1], dimensions / Long.SIZE);
    }

    @Benchmark
    public long bitsLucene() {
        return VectorUtil.int4BitDotProduct(packed, signs);
    }

    @Benchmark
    public float floats() {
        return Kernels.BEST.dotFloats(floats, floats + (long) dimensions * Float.BYTES, dimensions);
    }

    @Benchmark
    public float floatsLucene() {
        return VectorUtil.dotProduct(first, second);
    }

    /** In double precision, where Lucene's is in single. */
    @Benchmark
    public double cosine() {
        return Kernels.BEST.cosine(floats, floats + (long) dimensions * Float.BYTES, dimensions);
    }

    @Benchmark
    public float cosineLucene() {
        return VectorUtil.cosine(first, second);
    }
}
