package dunlin.migration;

import static org.assertj.core.api.Assertions.assertThat;

import dunlin.persistence.jdbc.Slots;
import java.util.HashMap;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class BalanceTest {
    private static final List<Long> NODES = List.of(1L, 2L, 3L, 4L);
    private static final long DRAINING = 5;

    @Property(seed = "1", tries = 200)
    void movesEndWithEvenSharesAndTakeNoSlotTwice(@ForAll long seed) {
        var random = new Random(seed);
        List<Slots.Usage> census = IntStream.range(0, random.nextInt(80))
                .mapToObj(slot -> new Slots.Usage(
                        slot,
                        random.nextBoolean(),
                        random.nextBoolean() ? 1 : random.nextLong(1, DRAINING + 1),
                        Slots.NOBODY,
                        random.nextLong(DRAINING)))
                .toList();
        Map<Integer, Long> moved = settle(census);

        assertThat(moved.keySet()).noneMatch(slot -> census.get(slot).owner() == DRAINING);
        for (boolean hasSets : List.of(true, false)) {
            LongSummaryStatistics shares = NODES.stream()
                    .mapToLong(node -> census.stream()
                            .filter(usage -> usage.hasSets() == hasSets
                                    && moved.getOrDefault(usage.slot(), usage.owner())
                                            .equals(node))
                            .count())
                    .summaryStatistics();
            assertThat(shares.getMax() - shares.getMin()).isLessThanOrEqualTo(1);
        }
    }

    @Example
    void pinnedSlotGoesToItsNodeAndNowhereElse() {
        assertThat(settle(List.of(
                        new Slots.Usage(0, true, 1, 2, 0),
                        new Slots.Usage(1, true, 2, 2, 0),
                        new Slots.Usage(2, true, 2, -1, 0))))
                .containsOnly(Map.entry(0, 2L));
    }

    @Example
    void slotWhoseReplicaIsOnAnEmptyNodeGoesFirst() {
        assertThat(settle(List.of(new Slots.Usage(0, true, 1, 0, 0), new Slots.Usage(1, true, 1, 0, 3))))
                .containsOnly(Map.entry(1, 3L));
    }

    private static Map<Integer, Long> settle(List<Slots.Usage> census) {
        var balance = new Balance(NODES, census);
        Map<Integer, Long> moved = new HashMap<>();
        for (Optional<Balance.Shift> next; (next = balance.next(_ -> true)).isPresent(); ) {
            assertThat(moved.put(next.get().slot(), next.get().to())).isNull();
            balance.assume(next.get().slot(), next.get().to());
        }
        return moved;
    }
}
