package dunlin.cluster.placement;

import dunlin.persistence.jdbc.Slots;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.ToLongFunction;

/**
 * A model of which node has each slot, in which moves can be tried out. Failovers, drains and rebalancing all ask it where
 * a slot belongs: apart from the other partitions of its sets, and where the nodes' bytes come out even. For one thread.
 */
public final class SlotMap {
    /** Smaller slots are shared out by their number, since their sizes say little about how they will grow. */
    private static final long HEAVY = 1 << 20;

    /** A slot of this size takes a noticeable time to load, so a client that waits for it needs a node that has a copy. */
    private static final long SLOW_TO_LOAD = 16 << 20;

    /** Nodes whose bytes differ by less than this share of the mean count as even. */
    private static final double TOLERANCE = 0.1;

    private final Map<Integer, Slots.Usage> slots = new TreeMap<>();
    private final Map<Long, Long> bytes = new HashMap<>();
    private final Map<Long, Long> counts = new HashMap<>();
    private final Map<Share, Long> partitions = new HashMap<>();

    /** One node's part of a partitioned set. */
    private record Share(long family, long node) {}

    public SlotMap(List<Slots.Usage> census) {
        census.forEach(usage -> {
            slots.put(usage.slot(), usage);
            count(usage, 1);
        });
    }

    public static boolean isHeavy(Slots.Usage usage) {
        return usage.bytes() >= HEAVY;
    }

    public Collection<Slots.Usage> slots() {
        return Collections.unmodifiableCollection(slots.values());
    }

    public Slots.Usage usage(int slot) {
        return slots.getOrDefault(slot, Slots.Usage.blank(slot));
    }

    /** Counts a slot as this node's from now on. */
    public void assume(int slot, long node) {
        Slots.Usage was = usage(slot);
        if (slots.put(slot, was.withOwner(node)) != null) {
            count(was, -1);
        }
        count(usage(slot), 1);
    }

    /** Of its heavy slots. */
    public long bytes(long node) {
        return bytes.getOrDefault(node, 0L);
    }

    /** The difference in bytes between two of these nodes that is not worth a move. */
    public long tolerance(List<Long> nodes) {
        return (long)
                (TOLERANCE * nodes.stream().mapToLong(this::bytes).average().orElse(0));
    }

    /** How many other partitions of a slot's sets a node has. */
    public long crowding(Slots.Usage usage, long node) {
        long own = usage.owner() == node ? 1 : 0;
        return usage.families().stream()
                .mapToLong(family -> partitions.getOrDefault(new Share(family, node), 0L) - own)
                .sum();
    }

    /**
     * Orders the nodes that could take a slot, best first. Place large slots before small ones, which can then fill the gaps.
     *
     * @param hurried whether there is no time to copy a large slot
     */
    public Comparator<Long> preference(Slots.Usage usage, List<Long> nodes, boolean hurried) {
        ToLongFunction<Long> load = node -> isHeavy(usage) ? bytes(node) : 0;
        long even = nodes.stream().mapToLong(load).min().orElse(0) + Math.max(usage.bytes() / 2, tolerance(nodes));
        boolean needsCopy = hurried && usage.bytes() >= SLOW_TO_LOAD;
        return Comparator.<Long, Boolean>comparing(node -> node != usage.pinnedTo())
                .thenComparingLong(node -> needsCopy ? -usage.warmth(node) : 0)
                .thenComparingLong(node -> crowding(usage, node))
                .thenComparing(node -> load.applyAsLong(node) > even)
                .thenComparingLong(node -> -usage.warmth(node))
                .thenComparingLong(load)
                .thenComparingLong(node -> counts.getOrDefault(node, 0L));
    }

    private void count(Slots.Usage usage, long sign) {
        bytes.merge(usage.owner(), isHeavy(usage) ? sign * usage.bytes() : 0, Long::sum);
        counts.merge(usage.owner(), sign, Long::sum);
        usage.families().forEach(family -> partitions.merge(new Share(family, usage.owner()), sign, Long::sum));
    }
}
