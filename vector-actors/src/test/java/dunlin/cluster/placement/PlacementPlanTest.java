package dunlin.cluster.placement;

import static org.assertj.core.api.Assertions.assertThat;

import dunlin.cluster.View;
import dunlin.persistence.jdbc.Roster;
import dunlin.persistence.jdbc.Slots;
import dunlin.service.NodeInfo;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class PlacementPlanTest {
    private static final long MIB = 1 << 20;
    private static final long LOST = 9;
    private static final long FAMILY = 77;
    private static final List<View.Node> TWO = List.of(node(1, "1", false), node(2, "1", false));

    @Test
    void everySlotOfALostNodeIsPlacedInOnePassAndNoOtherMoves() {
        List<Slots.Usage> slots = new ArrayList<>(
                IntStream.range(0, 340).mapToObj(slot -> slot(slot, 1, LOST)).toList());
        IntStream.range(340, 400).forEach(slot -> slots.add(slot(slot, 1, 1)));

        Map<Integer, Long> plan = PlacementPlan.plan(new SlotMap(slots), 0, TWO);

        assertThat(plan.keySet()).hasSize(340).allMatch(slot -> slot < 340);
        assertThat(Collections.frequency(plan.values(), 1L)).isEqualTo(140);
    }

    @Test
    void slotsGoWhereTheBytesComeOutEven() {
        var map = new SlotMap(List.of(
                slot(0, 12 * MIB, LOST), slot(1, 4 * MIB, LOST), slot(2, 4 * MIB, LOST), slot(3, 4 * MIB, LOST)));

        PlacementPlan.plan(map, 3, TWO);

        assertThat(map.bytes(1)).isEqualTo(map.bytes(2)).isEqualTo(12 * MIB);
    }

    @Test
    void smallPartitionAvoidsItsSiblingButALargeOneGoesToItsReplica() {
        assertThat(placeOfPartition(2 * MIB)).isEqualTo(2);
        assertThat(placeOfPartition(200 * MIB)).isEqualTo(1);
    }

    @Test
    void drainingAndOlderNodesGetOnlyWhatIsPinnedToThemOrWarmThere() {
        var map = new SlotMap(List.of(
                slot(0, 1, LOST),
                new Slots.Usage(1, true, 1, LOST, 1, List.of(), Map.of()),
                new Slots.Usage(2, true, 1, LOST, Slots.NOBODY, List.of(), Map.of(1L, 1L)),
                new Slots.Usage(3, true, 1, LOST, 3, List.of(), Map.of(3L, 1L))));

        assertThat(PlacementPlan.plan(map, 0, List.of(node(1, "1", false), node(2, "2", false), node(3, "2", true))))
                .isEqualTo(Map.of(0, 2L, 1, 1L, 2, 1L, 3, 2L));
    }

    /** Its replica and its sibling are both on the first node. */
    private static long placeOfPartition(long bytes) {
        var map = new SlotMap(List.of(
                new Slots.Usage(0, true, bytes, LOST, Slots.NOBODY, List.of(FAMILY), Map.of(1L, bytes)),
                new Slots.Usage(1, true, bytes, 1, Slots.NOBODY, List.of(FAMILY), Map.of())));
        return PlacementPlan.plan(map, 0, TWO).get(0);
    }

    private static Slots.Usage slot(int slot, long bytes, long owner) {
        return new Slots.Usage(slot, true, bytes, owner, Slots.NOBODY, List.of(), Map.of());
    }

    private static View.Node node(long id, String version, boolean draining) {
        var identity = new Roster.Identity(id, id, "node-" + id, "host:" + id, List.of(), "", "", version);
        var row = new Roster.Entry(identity, 1, false, draining, false, new Roster.Load(0, 0, 0, 0));
        return new View.Node(row, true, NodeInfo.State.UP, false);
    }
}
