package dunlin.diskann.kernel;

import java.lang.foreign.Arena;
import java.util.List;

/** Gets the kernels compiled. Until then the Vector API is a hundred times slower, and a first search takes a second. */
public final class KernelWarmUp {
    /** Past the thresholds of the optimizing compiler. */
    private static final int CALLS = 12_000;

    /** Two rounds of each loop, and a tail. */
    private static final int FLOATS = 35;

    private KernelWarmUp() {}

    public static void run() {
        Kernels kernels = Kernels.BEST;
        try (Arena arena = Arena.ofConfined()) {
            long a = arena.allocate(4L * Kernels.BLOCK).fill((byte) 0x3F).address();
            long out = arena.allocate(3L * Kernels.SPREAD * Kernels.BLOCK).address();
            long[] codes = {a, a};
            int[] dots = new int[codes.length];
            int[] sums = new int[codes.length * Kernels.LANES];
            float[] distances = new float[codes.length];
            List<Runnable> calls = List.of(
                    () -> kernels.dotNibbles(out, codes, codes.length, 3 * Kernels.BLOCK, dots),
                    () -> kernels.spread(a, a, out, 2 * Kernels.BLOCK),
                    () -> kernels.cosine(a, a, FLOATS),
                    () -> kernels.squaredDistance(a, a, FLOATS),
                    () -> kernels.dot(a, a, FLOATS),
                    () -> kernels.weightedHamming(a, a, 2),
                    () -> kernels.dotFloats(a, a, 2 * Kernels.BLOCK / Float.BYTES),
                    () -> kernels.sumLookUps(a, codes, codes.length, Kernels.BLOCK, sums),
                    () -> kernels.within(a, sums, 0, 1, 1, 1),
                    () -> kernels.squaredDistances(a, codes, codes.length, 2 * Kernels.BLOCK / Float.BYTES, distances),
                    () -> kernels.widen(a, out, FLOATS));
            for (Runnable call : calls) {
                for (int i = 0; i < CALLS; i++) {
                    call.run();
                }
            }
        }
    }
}
