package dunlin.diskann.index.ivf;

import dunlin.diskann.IndexKind;
import dunlin.diskann.IndexSettings;
import dunlin.diskann.Metric;
import dunlin.diskann.code.Centre;
import dunlin.diskann.kernel.Kernels;
import dunlin.diskann.memory.Memory;
import java.util.Arrays;

/**
 * How a set's vectors are cut up for their codes.
 *
 * @param width the components of a subspace, which one nibble stands for
 * @param subspaces a multiple of four, for the kernel
 */
record Shape(int dimensions, int width, int subspaces, Metric metric, boolean anisotropic) {
    static final int WIDEST = 4;

    /** Short vectors get more bits for each component, up to about this many nibbles. */
    private static final int USUAL_SUBSPACES = 96;

    private static final int SMALLEST_USUAL_SIZE = 48;

    /** Lists of this times the root of the set's size balance the scan of the centroids against that of the lists. */
    private static final double SIZE_PER_ROOT = 0.6;

    /** Smaller lists would take too much RAM for their centroids. */
    private static final double SIZE_PER_DIMENSION = 0.5;

    static Shape of(IndexSettings settings) {
        int dimensions = settings.dimensions();
        int width = Math.min(WIDEST, Math.ceilDiv(dimensions, USUAL_SUBSPACES));
        return new Shape(
                dimensions,
                width,
                Memory.roundUp(Math.ceilDiv(dimensions, width), 4),
                settings.metric(),
                settings.kind() == IndexKind.SCANN);
    }

    /** How many entries a list should have. */
    int usualSize(int setSize) {
        return (int) Math.max(
                Math.max(SMALLEST_USUAL_SIZE, SIZE_PER_DIMENSION * dimensions), SIZE_PER_ROOT * Math.sqrt(setSize));
    }

    /** The components of a rotated vector. */
    int padded() {
        return width * subspaces;
    }

    int codeBytes() {
        return subspaces / 2;
    }

    /** The components of a centroid, with the zeros that the kernels need. */
    int floats() {
        return Memory.roundUp(dimensions, Kernels.BLOCK / Float.BYTES);
    }

    boolean innerProduct() {
        return metric == Metric.IP;
    }

    /** The point that the lists see: the vector, or under cosine its direction. */
    float[] pointOf(float[] vector) {
        float[] point = Arrays.copyOf(vector, floats());
        double gain = Centre.gain(vector, dimensions, metric.isCosine());
        for (int i = 0; i < dimensions; i++) {
            point[i] = (float) (point[i] * gain);
        }
        return point;
    }
}
