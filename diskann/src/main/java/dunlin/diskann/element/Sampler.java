package dunlin.diskann.element;

import java.util.HashMap;
import java.util.Map;
import java.util.Random;

/** Draws live ordinals at random, each as likely as any other. */
public final class Sampler {
    private final long[] live;

    /** For each word, the live ordinals in the words before it. */
    private final int[] before;

    private final int size;

    public Sampler(long[] live) {
        this.live = live;
        before = new int[live.length];
        for (int word = 1; word < live.length; word++) {
            before[word] = before[word - 1] + Long.bitCount(live[word - 1]);
        }
        size = live.length == 0 ? 0 : before[live.length - 1] + Long.bitCount(live[live.length - 1]);
    }

    /** Up to {@code count} different ordinals, or with {@code repeats} exactly that many unless there are none. */
    public int[] draw(int count, boolean repeats, Random random) {
        int[] ordinals = new int[repeats && size > 0 ? count : Math.min(count, size)];
        // A shuffle of the ranks that records only the places it has swapped.
        Map<Integer, Integer> swapped = new HashMap<>();
        for (int i = 0; i < ordinals.length; i++) {
            int place = random.nextInt(repeats ? 0 : i, size);
            ordinals[i] = ordinalOfRank(swapped.getOrDefault(place, place));
            if (!repeats) {
                swapped.put(place, swapped.getOrDefault(i, i));
            }
        }
        return ordinals;
    }

    private int ordinalOfRank(int rank) {
        int low = 0;
        int high = before.length - 1;
        while (low < high) {
            int middle = (low + high + 1) >>> 1;
            if (before[middle] <= rank) {
                low = middle;
            } else {
                high = middle - 1;
            }
        }
        return low * Long.SIZE + Long.numberOfTrailingZeros(Long.expand(1L << (rank - before[low]), live[low]));
    }
}
