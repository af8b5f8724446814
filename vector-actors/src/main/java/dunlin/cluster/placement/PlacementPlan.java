package dunlin.cluster.placement;

import static java.util.Objects.requireNonNull;

import dunlin.cluster.View;
import dunlin.persistence.jdbc.Slots;
import java.time.Duration;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.pekko.util.Version;

/**
 * Chooses nodes for the slots that have none. The coordinator asks for one slot at a time, but all that have sets and no
 * owner are planned together, from one reading of the tables, and the answers are then at hand. Any thread may call.
 */
final class PlacementPlan {
    /** After this, a choice rests on facts that are too old. The coordinator has long recorded those that it used. */
    private static final Duration LIFETIME = Duration.ofSeconds(5);

    private final Slots table;
    private final Map<Integer, Choice> choices = new ConcurrentHashMap<>();

    private record Choice(long node, long at) {
        boolean isFresh() {
            return System.nanoTime() - at < LIFETIME.toNanos();
        }
    }

    PlacementPlan(Slots table) {
        this.table = table;
    }

    /** The node that was planned for a slot, if it still takes sets. It does not block. */
    Optional<View.Node> known(int slot, View view) {
        return Optional.ofNullable(choices.get(slot))
                .filter(Choice::isFresh)
                .flatMap(choice -> view.node(choice.node()))
                .filter(View.Node::takesSets);
    }

    void forget(int slot) {
        choices.remove(slot);
    }

    /**
     * Gives the target of a slot's cutover, or the owner that the database still names, or else the best node for it. It
     * blocks on the database, and one thread at a time may call.
     *
     * @param allocated the nodes that can be chosen, each with the slots that the coordinator has given it
     */
    View.Node choose(int slot, Map<View.Node, List<Integer>> allocated) {
        Map<Long, View.Node> nodes = new HashMap<>();
        allocated.keySet().forEach(node -> nodes.put(node.id(), node));
        for (long claimant : table.claimants(slot)) {
            if (nodes.containsKey(claimant)) {
                return nodes.get(claimant);
            }
        }
        choices.values()
                .removeIf(choice -> !choice.isFresh()
                        || Optional.ofNullable(nodes.get(choice.node()))
                                .filter(View.Node::takesSets)
                                .isEmpty());
        Choice known = choices.get(slot);
        if (known != null) {
            return requireNonNull(nodes.get(known.node()));
        }
        SlotMap map = new SlotMap(table.isBlank(slot) ? List.of() : table.census());
        choices.forEach((planned, choice) -> map.assume(planned, choice.node()));
        allocated.forEach((node, slots) -> slots.forEach(held -> map.assume(held, node.id())));
        map.assume(slot, Slots.NOBODY);
        Map<Integer, Long> plan = plan(map, slot, allocated.keySet());
        plan.forEach((planned, node) -> choices.put(planned, new Choice(node, System.nanoTime())));
        return requireNonNull(nodes.get(plan.get(slot)));
    }

    /** Places one slot, and every other that has sets and is on none of these nodes. */
    static Map<Integer, Long> plan(SlotMap map, int slot, Collection<View.Node> nodes) {
        List<Long> present = nodes.stream().map(View.Node::id).toList();
        List<Slots.Usage> homeless = map.slots().stream()
                .filter(usage -> (usage.hasSets() || usage.slot() == slot) && !present.contains(usage.owner()))
                .sorted(Comparator.comparingLong(Slots.Usage::bytes).reversed())
                .toList();
        boolean anyTakesSets = nodes.stream().anyMatch(View.Node::takesSets);
        List<View.Node> takers =
                nodes.stream().filter(node -> node.takesSets() || !anyTakesSets).toList();
        Version newest = takers.stream()
                .map(View.Node::version)
                .max(Comparator.naturalOrder())
                .orElseThrow();
        Map<Integer, Long> plan = new HashMap<>();
        for (Slots.Usage usage : homeless) {
            // An older node is about to be replaced, so it gets only the slots that it has a head start on.
            List<Long> fit = takers.stream()
                    .filter(node -> node.version().compareTo(newest) == 0
                            || node.id() == usage.pinnedTo()
                            || usage.warmth(node.id()) > 0)
                    .map(View.Node::id)
                    .toList();
            long best = Collections.min(fit, map.preference(usage, fit, true));
            map.assume(usage.slot(), best);
            plan.put(usage.slot(), best);
        }
        return plan;
    }
}
