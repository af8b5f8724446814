package dunlin.migration;

import static java.util.Objects.requireNonNull;

import dunlin.persistence.jdbc.Slots;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;

/**
 * Chooses the moves that even out a cluster. Slots with sets are shared out by themselves, and so are the empty ones, which
 * decide where new sets will live. A pinned slot goes to its node, and nowhere else.
 */
final class Balance {
    private final List<Long> nodes;
    private final Map<Integer, Slots.Usage> slots = new TreeMap<>();

    /** A move to make. */
    record Shift(int slot, long from, long to) {}

    /** @param nodes those that take sets. The slots of any other are left alone */
    Balance(List<Long> nodes, List<Slots.Usage> census) {
        this.nodes = nodes;
        census.forEach(usage -> slots.put(usage.slot(), usage));
    }

    /** Counts a slot as another node's from now on. */
    void assume(int slot, long owner) {
        slots.computeIfPresent(
                slot, (_, was) -> new Slots.Usage(slot, was.hasSets(), owner, was.pinnedTo(), was.replica()));
    }

    /** Empty once no move that is allowed would help. */
    Optional<Shift> next(Predicate<Shift> allowed) {
        List<Slots.Usage> owned = slots.values().stream()
                .filter(usage -> nodes.contains(usage.owner()))
                .toList();
        return owned.stream()
                .filter(usage -> usage.pinnedTo() != usage.owner() && nodes.contains(usage.pinnedTo()))
                .map(usage -> new Shift(usage.slot(), usage.owner(), usage.pinnedTo()))
                .filter(allowed)
                .findFirst()
                .or(() -> evenOut(owned.stream().filter(Slots.Usage::hasSets).toList(), allowed))
                .or(() ->
                        evenOut(owned.stream().filter(usage -> !usage.hasSets()).toList(), allowed));
    }

    /** Between the two nodes that differ most, and where it can, a slot whose replicas are there already. */
    private Optional<Shift> evenOut(List<Slots.Usage> kind, Predicate<Shift> allowed) {
        Map<Long, Long> counts =
                kind.stream().collect(Collectors.groupingBy(Slots.Usage::owner, Collectors.counting()));
        ToLongFunction<Shift> gap =
                shift -> counts.getOrDefault(shift.from(), 0L) - counts.getOrDefault(shift.to(), 0L);
        return kind.stream()
                .filter(usage -> usage.pinnedTo() == Slots.NOBODY)
                .flatMap(usage -> nodes.stream().map(to -> new Shift(usage.slot(), usage.owner(), to)))
                .filter(shift -> gap.applyAsLong(shift) > 1 && allowed.test(shift))
                .max(Comparator.comparingLong(gap)
                        .thenComparing(
                                shift -> requireNonNull(slots.get(shift.slot())).replica() == shift.to()));
    }
}
