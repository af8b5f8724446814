package dunlin.diskann.element;

import dunlin.diskann.Bytes;
import dunlin.diskann.Detail;
import dunlin.diskann.Element;
import dunlin.diskann.NameRange;
import dunlin.diskann.memory.Bits;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;

/**
 * The slots of a set in the order of their names. Writes pay nothing for it: it is sorted on first use, and after that
 * only the slots that changed are sorted and merged in. Any thread may call.
 */
public final class NameOrder {
    @SuppressWarnings("ArrayRecordComponent") // It is never compared or changed.
    private record Sorted(long stamp, int[] slots) {}

    private volatile Sorted latest = new Sorted(-1, new int[0]);

    /** The first of the wanted elements in a range. */
    public List<Element> range(Elements elements, long[] wanted, NameRange range, int limit, Detail detail) {
        int[] slots = sorted(elements);
        Bytes from = range.from();
        Bytes to = range.to();
        int start = from == null ? 0 : boundary(elements, slots, from, !range.fromInclusive());
        int end = to == null ? slots.length : boundary(elements, slots, to, range.toInclusive());
        List<Element> found = new ArrayList<>();
        for (int i = start; i < end && found.size() < limit; i++) {
            if (Bits.has(wanted, slots[i])) {
                found.add(elements.element(slots[i], detail));
            }
        }
        return found;
    }

    public long memoryBytes() {
        return (long) latest.slots().length * Integer.BYTES;
    }

    private int[] sorted(Elements elements) {
        Sorted known = latest;
        if (known.stamp() == elements.stamp()) {
            return known.slots();
        }
        long common = Math.min(known.stamp(), elements.stamp());
        long[] missing = elements.live().clone();
        int[] kept = Arrays.stream(known.slots())
                .filter(slot -> Bits.has(missing, slot) && elements.slotChanged(slot) <= common)
                .toArray();
        for (int slot : kept) {
            Bits.remove(missing, slot);
        }
        int[] added = BitSet.valueOf(missing).stream()
                .boxed()
                .sorted(elements::compareNames)
                .mapToInt(Integer::intValue)
                .toArray();
        int[] merged = new int[kept.length + added.length];
        int copied = 0;
        for (int i = 0; i < added.length; i++) {
            int before = boundary(elements, kept, elements.name(added[i]), false);
            System.arraycopy(kept, copied, merged, copied + i, before - copied);
            merged[before + i] = added[i];
            copied = before;
        }
        System.arraycopy(kept, copied, merged, copied + added.length, kept.length - copied);
        latest = new Sorted(elements.stamp(), merged);
        return merged;
    }

    /** How many slots have a name below the given one, or with {@code orEqual} not above it. */
    private static int boundary(Elements elements, int[] slots, Bytes name, boolean orEqual) {
        int low = 0;
        int high = slots.length;
        while (low < high) {
            int middle = (low + high) >>> 1;
            int order = elements.name(slots[middle]).compareTo(name);
            if (order < 0 || (order == 0 && orEqual)) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }
}
