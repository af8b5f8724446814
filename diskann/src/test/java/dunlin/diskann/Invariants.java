package dunlin.diskann;

import static org.assertj.core.api.Assertions.assertThat;

import dunlin.diskann.element.Elements;
import dunlin.diskann.index.graph.Graph;
import dunlin.diskann.index.graph.GraphIndex;
import dunlin.diskann.index.graph.Rows;
import dunlin.diskann.memory.OrdinalList;
import java.util.Arrays;
import java.util.BitSet;

/** Checks what must hold of a graph once nothing is left to link or sweep. */
final class Invariants {
    private Invariants() {}

    static void check(VectorIndex index) {
        if (!(index.index instanceof GraphIndex graph)) {
            return;
        }
        try (Snapshot snapshot = index.snapshot()) {
            BitSet below = checkLayer(
                    index,
                    snapshot.elements(),
                    graph.graph().rows(),
                    snapshot.elements().live());
            for (Rows rows = graph.graph().rows().occupiedAbove(); rows != null; rows = rows.occupiedAbove()) {
                BitSet nodes = checkLayer(index, snapshot.elements(), rows, new long[0]);
                assertThat(nodes.stream().allMatch(below::get))
                        .as("a node is one in the layer below too")
                        .isTrue();
                below = nodes;
            }
        }
    }

    /** Gives the layer's nodes. */
    private static BitSet checkLayer(VectorIndex index, Elements elements, Rows rows, long[] expected) {
        BitSet nodes = new BitSet();
        BitSet reached = new BitSet();
        for (int node = Graph.ENTRY; node >= 0 && !nodes.get(node); node = rows.chain(node)) {
            nodes.set(node);
            reached.set(node);
            for (int twin = rows.twin(node); twin != 0; twin = rows.twin(twin)) {
                assertThat(reached.get(twin) || rows.isNode(twin))
                        .as("twin %d is in one list only", twin)
                        .isFalse();
                reached.set(twin);
                if (node != Graph.ENTRY) {
                    assertThat(Math.sqrt(elements.vectors().between(node, twin)))
                            .isLessThanOrEqualTo(rows.radius(rows.twin(node)));
                }
            }
        }
        BitSet unreachable = BitSet.valueOf(expected);
        unreachable.andNot(reached);
        assertThat(unreachable.stream().toArray())
                .as("elements that cannot be reached")
                .isEmpty();
        nodes.stream()
                .skip(1)
                .forEach(node -> checkRow(rows, node, nodes, index.settings().m()));
        return nodes;
    }

    private static void checkRow(Rows rows, int node, BitSet nodes, int m) {
        OrdinalList list = new OrdinalList();
        rows.neighbours(node, list);
        int[] edges = list.toArray();
        boolean sound = edges.length <= 2 * m
                && Arrays.stream(edges)
                                .filter(edge -> edge != node && nodes.get(edge))
                                .distinct()
                                .count()
                        == edges.length;
        assertThat(sound)
                .as(() -> "node " + node + " leads to other nodes, each once: " + Arrays.toString(edges))
                .isTrue();
    }
}
