package dunlin.migration;

import static org.assertj.core.api.Assertions.assertThat;

import dunlin.cluster.placement.SlotMap;
import dunlin.persistence.jdbc.Slots;
import java.util.ArrayList;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.function.ToLongFunction;
import java.util.stream.IntStream;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class BalanceTest {
    private static final List<Long> NODES = List.of(1L, 2L, 3L, 4L);
    private static final long DRAINING = 5;
    private static final long MIB = 1 << 20;

    @Property(seed = "1", tries = 200)
    void movesOfSmallSlotsEndWithEvenSharesAndTakeNoSlotTwice(@ForAll long seed) {
        var random = new Random(seed);
        List<Slots.Usage> census = IntStream.range(0, random.nextInt(80))
                .mapToObj(slot -> new Slots.Usage(
                        slot,
                        random.nextBoolean(),
                        0,
                        random.nextBoolean() ? 1 : random.nextLong(1, DRAINING + 1),
                        Slots.NOBODY,
                        List.of(),
                        Map.of(random.nextLong(DRAINING), 1L)))
                .toList();
        SlotMap map = new SlotMap(census);
        List<Balance.Shift> moves = settle(map);

        assertThat(moves).noneMatch(move -> move.from() == DRAINING);
        assertThat(moves).extracting(Balance.Shift::slot).doesNotHaveDuplicates();
        assertThat(spread(map, usage -> usage.hasSets() ? 1 : 0)).isLessThanOrEqualTo(1);
        assertThat(spread(map, usage -> usage.hasSets() ? 0 : 1)).isLessThanOrEqualTo(1);
    }

    @Property(seed = "1", tries = 200)
    void partitionsEndApartWhateverTheSizes(@ForAll long seed) {
        var random = new Random(seed);
        List<Slots.Usage> census = new ArrayList<>();
        for (long family = 1; family <= 4; family++) {
            for (int left = random.nextInt(2, 10); left > 0; left--) {
                census.add(slot(census.size(), random.nextLong(100) * MIB, random.nextLong(1, 3), List.of(family)));
            }
        }
        census.add(slot(census.size(), 10_000 * MIB, 4, List.of()));
        SlotMap map = new SlotMap(census);
        settle(map);

        assertThat(NODES)
                .allSatisfy(family -> assertThat(
                                spread(map, usage -> usage.families().contains(family) ? 1 : 0))
                        .isLessThanOrEqualTo(1));
    }

    @Example
    void oneLargeSlotWeighsAsMuchAsManySmallerOnes() {
        List<Slots.Usage> census = new ArrayList<>(List.of(slot(0, 1000 * MIB, 1, List.of())));
        IntStream.rangeClosed(1, 30).forEach(slot -> census.add(slot(slot, 100 * MIB, 1 + slot % 4, List.of())));
        SlotMap map = new SlotMap(census);

        assertThat(settle(map)).hasSize(7).allMatch(move -> move.from() == 1 && move.slot() != 0);
        assertThat(spread(map, Slots.Usage::bytes)).isZero();
    }

    @Example
    void nodesThatDifferByLittleAreLeftAlone() {
        List<Slots.Usage> census = IntStream.range(0, 205)
                .mapToObj(slot -> slot(slot, 10 * MIB, slot < 200 ? 1 + slot % 4 : 1, List.of()))
                .toList();

        assertThat(settle(new SlotMap(census))).isEmpty();
    }

    @Example
    void pinnedSlotGoesToItsNodeAndNowhereElse() {
        assertThat(settle(new SlotMap(List.of(pinned(0, 1, 2), pinned(1, 2, 2), pinned(2, 2, -1)))))
                .containsExactly(new Balance.Shift(0, 1, 2));
    }

    @Example
    void slotWhoseReplicaIsOnAnEmptyNodeGoesFirst() {
        var replicated = new Slots.Usage(1, true, 1, 1, Slots.NOBODY, List.of(), Map.of(3L, 2L));

        assertThat(settle(new SlotMap(List.of(slot(0, 1, 1, List.of()), replicated))))
                .containsExactly(new Balance.Shift(1, 1, 3));
    }

    private static Slots.Usage slot(int slot, long bytes, long owner, List<Long> families) {
        return new Slots.Usage(slot, true, bytes, owner, Slots.NOBODY, families, Map.of());
    }

    private static Slots.Usage pinned(int slot, long owner, long pinnedTo) {
        return new Slots.Usage(slot, true, 1, owner, pinnedTo, List.of(), Map.of());
    }

    /** The difference between the nodes that have the most and the least. */
    private static long spread(SlotMap map, ToLongFunction<Slots.Usage> weight) {
        LongSummaryStatistics shares = NODES.stream()
                .mapToLong(node -> map.slots().stream()
                        .filter(usage -> usage.owner() == node)
                        .mapToLong(weight)
                        .sum())
                .summaryStatistics();
        return shares.getMax() - shares.getMin();
    }

    private static List<Balance.Shift> settle(SlotMap map) {
        var balance = new Balance(NODES, map);
        List<Balance.Shift> moves = new ArrayList<>();
        for (Optional<Balance.Shift> next; (next = balance.next(_ -> true)).isPresent(); ) {
            moves.add(next.get());
            assertThat(moves).hasSizeLessThan(1000);
            map.assume(next.get().slot(), next.get().to());
        }
        return moves;
    }
}
