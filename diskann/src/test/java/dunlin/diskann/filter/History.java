package dunlin.diskann.filter;

import dunlin.diskann.Bytes;
import dunlin.diskann.filter.column.AttributeSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;

/** A set's attributes through time. Like the engine, it shows old moments with the stamps of the newest. */
final class History {
    private final List<Bytes> attributes = new ArrayList<>();
    private final Map<Integer, Long> ordinalStamps = new ConcurrentHashMap<>();
    private final Map<Integer, Long> blockStamps = new ConcurrentHashMap<>();
    private final AtomicInteger reads = new AtomicInteger();
    private long stamp;

    void set(int ordinal, String json) {
        set(ordinal, Bytes.utf8(json));
    }

    void set(int ordinal, Bytes json) {
        stamp++;
        while (attributes.size() <= ordinal) {
            attributes.add(Bytes.EMPTY);
        }
        attributes.set(ordinal, json);
        ordinalStamps.put(ordinal, stamp);
        blockStamps.put(ordinal / AttributeSource.BLOCK, stamp);
    }

    /** How many times attributes were read since the last call. */
    int takeReads() {
        return reads.getAndSet(0);
    }

    /** Any thread may use the result, also while {@link #set} goes on. */
    AttributeSource now() {
        List<Bytes> frozen = List.copyOf(attributes);
        long moment = stamp;
        return new AttributeSource() {
            @Override
            public long[] live() {
                return new ListedAttributes(frozen, frozen).live();
            }

            @Override
            public long[] named(Set<Bytes> names) {
                throw new UnsupportedOperationException("its elements have no names");
            }

            @Override
            public long stamp() {
                return moment;
            }

            @Override
            public int ordinals() {
                return frozen.size();
            }

            @Override
            public long blockChanged(int block) {
                return blockStamps.getOrDefault(block, 0L);
            }

            @Override
            public long ordinalChanged(int ordinal) {
                return ordinalStamps.getOrDefault(ordinal, 0L);
            }

            @Override
            public Bytes attributes(int ordinal) {
                reads.incrementAndGet();
                return frozen.get(ordinal);
            }
        };
    }
}
