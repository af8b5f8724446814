package dunlin.migration;

import dunlin.cluster.placement.SlotMap;
import dunlin.persistence.jdbc.Slots;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Chooses the moves that even out a cluster. A pinned slot goes to its node, and nowhere else. Then the partitions of each
 * set are spread, and no later move brings them closer. Then large slots are shared out by their bytes, small ones by their
 * number, and so are the empty ones, which decide where new sets will live.
 *
 * @param nodes those that take sets. The slots of any other are left alone
 */
record Balance(List<Long> nodes, SlotMap map) {
    /** Two nodes must differ by more than a slot, with a margin, or moving it would only swap their parts. */
    private static final double MARGIN = 1.1;

    /** A move to make. */
    record Shift(int slot, long from, long to) {}

    /** Empty once no move that is allowed would help. */
    Optional<Shift> next(Predicate<Shift> allowed) {
        List<Slots.Usage> owned = map.slots().stream()
                .filter(usage -> nodes.contains(usage.owner()))
                .toList();
        Predicate<Slots.Usage> light = usage -> usage.hasSets() && !SlotMap.isHeavy(usage);
        return owned.stream()
                .filter(usage -> usage.pinnedTo() != usage.owner() && nodes.contains(usage.pinnedTo()))
                .map(usage -> new Shift(usage.slot(), usage.owner(), usage.pinnedTo()))
                .filter(allowed)
                .findFirst()
                .or(() -> spread(owned, allowed))
                .or(() -> evenOut(only(owned, SlotMap::isHeavy), Slots.Usage::bytes, map.tolerance(nodes), allowed))
                .or(() -> evenOut(only(owned, light), _ -> 1, 0, allowed))
                .or(() -> evenOut(only(owned, usage -> !usage.hasSets()), _ -> 1, 0, allowed));
    }

    /** The move that parts the most partitions, to the node with the fewest bytes. */
    private Optional<Shift> spread(List<Slots.Usage> slots, Predicate<Shift> allowed) {
        return shifts(slots)
                .filter(shift -> relief(shift) > 0 && allowed.test(shift))
                .max(Comparator.comparingLong(this::relief)
                        .thenComparingLong(shift -> map.bytes(shift.from()) - map.bytes(shift.to()))
                        .thenComparingLong(this::warmth));
    }

    /** The move that most reduces the squares of the nodes' loads, and where it can, to a node that has a copy already. */
    private Optional<Shift> evenOut(
            List<Slots.Usage> slots, ToLongFunction<Slots.Usage> weight, long tolerance, Predicate<Shift> allowed) {
        Map<Long, Long> loads =
                slots.stream().collect(Collectors.groupingBy(Slots.Usage::owner, Collectors.summingLong(weight)));
        ToDoubleFunction<Shift> gap =
                shift -> (double) (loads.getOrDefault(shift.from(), 0L) - loads.getOrDefault(shift.to(), 0L));
        ToDoubleFunction<Shift> size = shift -> (double) weight.applyAsLong(map.usage(shift.slot()));
        ToDoubleFunction<Shift> gain =
                shift -> size.applyAsDouble(shift) * (gap.applyAsDouble(shift) - size.applyAsDouble(shift));
        List<Shift> useful = shifts(slots)
                .filter(shift ->
                        gap.applyAsDouble(shift) > Math.max(MARGIN * size.applyAsDouble(shift), (double) tolerance))
                .filter(shift -> relief(shift) == 0 && allowed.test(shift))
                .toList();
        double good = useful.stream().mapToDouble(gain).max().orElse(0) / MARGIN;
        return useful.stream()
                .filter(shift -> gain.applyAsDouble(shift) >= good)
                .max(Comparator.<Shift, Boolean>comparing(shift -> warmth(shift) > 0)
                        .thenComparingDouble(gain));
    }

    private Stream<Shift> shifts(List<Slots.Usage> slots) {
        return slots.stream()
                .filter(usage -> usage.pinnedTo() == Slots.NOBODY)
                .flatMap(usage -> nodes.stream().map(to -> new Shift(usage.slot(), usage.owner(), to)));
    }

    /** By how many a move lessens the pairs of partitions that share a node. */
    private long relief(Shift shift) {
        Slots.Usage usage = map.usage(shift.slot());
        return map.crowding(usage, shift.from()) - map.crowding(usage, shift.to());
    }

    private long warmth(Shift shift) {
        return map.usage(shift.slot()).warmth(shift.to());
    }

    private static List<Slots.Usage> only(List<Slots.Usage> slots, Predicate<Slots.Usage> kind) {
        return slots.stream().filter(kind).toList();
    }
}
