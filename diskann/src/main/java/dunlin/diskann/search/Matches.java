package dunlin.diskann.search;

import dunlin.diskann.memory.Bits;
import dunlin.diskann.memory.OrdinalList;
import java.util.function.Consumer;

/**
 * The ordinals that a search may return.
 *
 * @param count how many they are
 * @param among how many elements the set has
 */
@SuppressWarnings("ArrayRecordComponent") // A bitset of the whole set is too large to copy for each search.
public record Matches(long[] bits, int count, int among) {
    public boolean has(int ordinal) {
        return Bits.has(bits, ordinal);
    }

    /** Runs an action for each filling of a list with this many of the ordinals. */
    void inBatches(OrdinalList batch, int size, Consumer<OrdinalList> action) {
        batch.clear();
        for (int word = 0; word < bits.length; word++) {
            for (long left = bits[word]; left != 0; left &= left - 1) {
                batch.add(word * Long.SIZE + Long.numberOfTrailingZeros(left));
                if (batch.size() == size) {
                    action.accept(batch);
                    batch.clear();
                }
            }
        }
        action.accept(batch);
    }
}
