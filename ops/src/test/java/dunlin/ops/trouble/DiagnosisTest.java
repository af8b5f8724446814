package dunlin.ops.trouble;

import static org.assertj.core.api.Assertions.assertThat;

import dunlin.persistence.jdbc.LostNode;
import dunlin.service.NodeInfo;
import dunlin.service.NodeInfo.State;
import dunlin.wire.proto.Wire.Symptoms;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class DiagnosisTest {
    @Test
    void nodesThatJoinOrLeaveAreNoTrouble() {
        List<NodeInfo> nodes = List.of(node("a", State.UP), node("b", State.JOINING), node("c", State.LEAVING));

        assertThat(Diagnosis.of(nodes, List.of(), Map.of(), List.of()).troubles())
                .isEmpty();
    }

    @Test
    void gravestComesFirstASlotCountsOnceAndASilentNodesLastReportDoesNot() {
        Symptoms.Builder waiting = Symptoms.newBuilder().addAllOwnerlessSlots(List.of(9, 8, 7, 6));
        Diagnosis diagnosis = Diagnosis.of(
                List.of(node("a", State.UP), node("b", State.UP), node("c", State.UNREACHABLE)),
                List.of(new LostNode(4, "d", "D", 1)),
                Map.of(
                        "a",
                        waiting.clone()
                                .setDrainObstacle("no other node takes sets")
                                .setSetsLackingReplicas(1)
                                .build(),
                        "b",
                        waiting.setDatabase(Symptoms.DatabaseState.AWAY)
                                .setSetsLackingReplicas(2)
                                .build(),
                        "c",
                        waiting.addOwnerlessSlots(100).build()),
                List.of(1, 2, 3, 6));

        assertThat(diagnosis.troubles())
                .map(Trouble::detail)
                .containsExactly(
                        "b cannot reach the database, and refuses writes",
                        "Slots 1, 2, 3, 6, 7 and 2 more have no owner that answers",
                        "c does not answer",
                        "d went without a clean stop, and has not come back",
                        "a owns 1 set that lacks a replica",
                        "b owns 2 sets that lack a replica",
                        "a cannot finish its drain: no other node takes sets");
        assertThat(diagnosis.count(Trouble.Kind.OWNERLESS_SLOTS)).isEqualTo(7);
        assertThat(diagnosis.count(Trouble.Kind.MISSING_REPLICAS)).isEqualTo(3);
    }

    private static NodeInfo node(String name, State state) {
        return new NodeInfo(name, name + ":1", "1", state, false, false, 0, 0, 0, 0);
    }
}
