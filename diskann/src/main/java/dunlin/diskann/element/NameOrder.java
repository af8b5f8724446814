package dunlin.diskann.element;

import dunlin.diskann.Bytes;
import dunlin.diskann.Detail;
import dunlin.diskann.Element;
import dunlin.diskann.NameRange;
import dunlin.diskann.memory.Bits;
import dunlin.diskann.memory.Meter;
import dunlin.diskann.memory.OrdinalList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;

/**
 * The ordinals of a set in the order of their names. Writes pay nothing for it: it is sorted on first use, and after that
 * only the ordinals that changed are sorted and merged in. Any thread may call.
 */
public final class NameOrder {
    /** An ordinal is boxed while it is sorted. */
    private static final long SORTING_BYTES = 32;

    /** Where no more than one element in this many is wanted, sorting those is quicker than updating the order of all. */
    private static final int FEW = 128;

    @SuppressWarnings("ArrayRecordComponent") // It is never compared or changed.
    private record Sorted(long stamp, int[] ordinals) {}

    private volatile Sorted latest = new Sorted(-1, new int[0]);

    /** The first of the wanted elements in a range. */
    public List<Element> range(Elements elements, long[] wanted, NameRange range, int limit, Detail detail) {
        int[] ordinals = Bits.count(wanted) <= elements.size() / FEW ? sort(elements, wanted) : sorted(elements);
        Bytes from = range.from();
        Bytes to = range.to();
        int start = from == null ? 0 : boundary(elements, ordinals, from, !range.fromInclusive());
        int end = to == null ? ordinals.length : boundary(elements, ordinals, to, range.toInclusive());
        OrdinalList found = new OrdinalList();
        for (int i = start; i < end && found.size() < limit; i++) {
            if (Bits.has(wanted, ordinals[i])) {
                found.add(ordinals[i]);
            }
        }
        return elements.elements(found.toArray(), detail);
    }

    public long memoryBytes() {
        return (long) latest.ordinals().length * Integer.BYTES;
    }

    private int[] sorted(Elements elements) {
        Sorted known = latest;
        if (known.stamp() == elements.stamp()) {
            return known.ordinals();
        }
        long common = Math.min(known.stamp(), elements.stamp());
        long[] missing = elements.live().clone();
        int[] kept = Arrays.stream(known.ordinals())
                .filter(ordinal -> Bits.has(missing, ordinal) && elements.ordinalChanged(ordinal) <= common)
                .toArray();
        for (int ordinal : kept) {
            Bits.remove(missing, ordinal);
        }
        Meter.current().borrow(SORTING_BYTES * Bits.count(missing) + 2L * Integer.BYTES * kept.length);
        int[] added = sort(elements, missing);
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

    private static int[] sort(Elements elements, long[] ordinals) {
        return BitSet.valueOf(ordinals).stream()
                .boxed()
                .sorted(elements::compareNames)
                .mapToInt(Integer::intValue)
                .toArray();
    }

    /** How many ordinals have a name below the given one, or with {@code orEqual} not above it. */
    private static int boundary(Elements elements, int[] ordinals, Bytes name, boolean orEqual) {
        int low = 0;
        int high = ordinals.length;
        while (low < high) {
            int middle = (low + high) >>> 1;
            int order = elements.name(ordinals[middle]).compareTo(name);
            if (order < 0 || (order == 0 && orEqual)) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }
}
