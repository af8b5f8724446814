package dunlin.diskann.element;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;

import dunlin.diskann.IndexSettings;
import dunlin.diskann.Metric;
import dunlin.diskann.Quantization;
import dunlin.diskann.kernel.Kernels;
import dunlin.diskann.memory.Memory;
import dunlin.diskann.memory.NativeBuffer;
import dunlin.diskann.memory.OrdinalList;
import dunlin.diskann.memory.Region;

/** The vectors as they were added, at one address, and exact arithmetic on them. Any thread may read. */
public final class FullVectors {
    /** Where vectors stored as bytes are widened. */
    private static final ThreadLocal<NativeBuffer> WIDENED = ThreadLocal.withInitial(NativeBuffer::new);

    private final Region region;
    private final long address;
    private final Metric metric;
    private final int dimensions;
    private final boolean bytes;
    private final int stride;

    FullVectors(IndexSettings settings, Region region) {
        this.region = region;
        this.address = region.address();
        this.metric = settings.metric();
        this.dimensions = settings.dimensions();
        this.bytes = settings.quantization() == Quantization.XPREQ8;
        this.stride = bytes ? dimensions : dimensions * Float.BYTES;
    }

    public int stride() {
        return stride;
    }

    public int dimensions() {
        return dimensions;
    }

    public float[] get(int ordinal) {
        float[] vector = new float[dimensions];
        Memory.getFloats(floats(ordinal, 0), vector, dimensions);
        return vector;
    }

    /** The score against floats in native memory. */
    public double score(long query, int ordinal) {
        return score(metric, query, floats(ordinal, 0), dimensions);
    }

    /** The score of two vectors of floats in native memory. */
    public static double score(Metric metric, long query, long vector, int dimensions) {
        return switch (metric) {
            case COSINE, COSINE_NORMALIZED -> (1 + Kernels.BEST.cosine(query, vector, dimensions)) / 2;
            case L2 -> 1 / (1 + Math.sqrt(Kernels.BEST.squaredDistance(query, vector, dimensions)));
            case IP -> Kernels.BEST.dot(query, vector, dimensions);
        };
    }

    /** The squared distance that the graph is built on: between the vectors, or under cosine their directions. */
    public double between(int a, int b) {
        return metric.isCosine()
                ? 2 - 2 * Kernels.BEST.cosine(floats(a, 0), floats(b, 1), dimensions)
                : Kernels.BEST.squaredDistance(floats(a, 0), floats(b, 1), dimensions);
    }

    /** Starts reading a vector from disk. */
    public void willRead(int ordinal) {
        region.willRead(at(ordinal), stride);
    }

    /** See {@link Memory#touch}. */
    public int touch(OrdinalList ordinals, int from, int to) {
        return Memory.touch(address, stride, ordinals, from, to);
    }

    void put(int ordinal, float[] vector) {
        region.willWrite((long) ordinal * stride, stride);
        if (bytes) {
            for (int i = 0; i < dimensions; i++) {
                Memory.ALL.set(JAVA_BYTE, at(ordinal) + i, (byte) vector[i]);
            }
        } else {
            Memory.putFloats(at(ordinal), vector);
        }
    }

    private long floats(int ordinal, int buffer) {
        if (!bytes) {
            return at(ordinal);
        }
        long length = (long) dimensions * Float.BYTES;
        long widened = WIDENED.get().address(2 * length) + buffer * length;
        Kernels.BEST.widen(at(ordinal), widened, dimensions);
        return widened;
    }

    private long at(int ordinal) {
        return address + (long) ordinal * stride;
    }
}
