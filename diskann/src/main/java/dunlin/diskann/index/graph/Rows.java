package dunlin.diskann.index.graph;

import dunlin.diskann.memory.Memory;
import dunlin.diskann.memory.OrdinalList;
import dunlin.diskann.memory.Region;
import java.lang.invoke.VarHandle;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The adjacency lists of one layer, at one address. A row is ints: the chain, the first or next twin, then edges up to the first 0.
 *
 * <p>Writers hold the row's {@link #lock}. Readers take none, and may see a mix of a row's old and new edges, all of
 * which are valid ordinals. The twins of ordinal 0 are the vectors that have no direction.
 */
public final class Rows {
    /** The chain of an ordinal that is not in the graph. */
    static final int UNLINKED = 0;

    /** The chain of the last node. */
    static final int END = -1;

    /** The chain of a twin. In place of edges, it has a radius around its node for itself and the twins after it. */
    static final int TWIN = -2;

    private static final int EDGES = 2 * Integer.BYTES;
    private static final Object[] LOCKS =
            Stream.generate(Object::new).limit(1024).toArray();

    private final Region region;
    private final long address;
    private final int stride;
    private final int degree;

    /** The next layer up, if the graph has layers. */
    final @Nullable Rows above;

    private final Layers layers;
    private final int layer;

    /** The bottom layer. The region of the upper ones is null, or still empty, if there are none. */
    Rows(Region region, @Nullable Region upper, int m) {
        this(region, upper, m, 0);
    }

    private Rows(Region region, @Nullable Region upper, int m, int layer) {
        this.layer = layer;
        layers = Layers.of(m);
        above = upper == null || upper.length() == 0 || layer == layers.top()
                ? null
                : new Rows(upper, upper, m, layer + 1);
        this.region = region;
        this.address = region.address();
        this.stride = Memory.roundUp(2 * m * Integer.BYTES, Memory.CACHE_LINE);
        this.degree = Math.min(2 * m - 1, (stride - EDGES) / Integer.BYTES);
    }

    public int stride() {
        return stride;
    }

    public boolean isLinked(int ordinal) {
        return admits(ordinal) && chain(ordinal) != UNLINKED;
    }

    /** Whether the ordinal has a row here. Only this and the two tests beside it may be given one that has none. */
    boolean admits(int ordinal) {
        return layers.has(layer, ordinal);
    }

    /** The next layer up, if it has a node. */
    public @Nullable Rows occupiedAbove() {
        return above != null && above.chain(Graph.ENTRY) > 0 ? above : null;
    }

    public boolean isNode(int ordinal) {
        int chain = admits(ordinal) ? chain(ordinal) : UNLINKED;
        return chain != UNLINKED && chain != TWIN;
    }

    /** The first twin of a node or the next after a twin, or 0. */
    public int twin(int ordinal) {
        int twin = Memory.getInt(row(ordinal) + Integer.BYTES);
        VarHandle.acquireFence();
        return twin;
    }

    /** How far from its node this twin and those after it lie at most. */
    public double radius(int twin) {
        double radius = Memory.getDouble(row(twin) + EDGES);
        // It may just have become a node, and then these are edges.
        VarHandle.acquireFence();
        return chain(twin) == TWIN ? radius : Double.POSITIVE_INFINITY;
    }

    /** Adds the ordinals that a node leads to, its chain included. */
    public void neighbours(int node, OrdinalList into) {
        edges(node, into);
        int next = chain(node);
        if (next > 0 && !into.contains(next)) {
            into.add(next);
        }
    }

    /** Clears its rows in this layer and all above. */
    public void clear(int ordinal) {
        for (Rows rows = this; rows != null && rows.admits(ordinal); rows = rows.above) {
            rows.willWrite(ordinal);
            Memory.clear(rows.row(ordinal), stride);
        }
    }

    /** The most edges of a node, beside its chain. */
    int degree() {
        return degree;
    }

    Object lock(int ordinal) {
        return LOCKS[(int) (row(ordinal) / stride) & (LOCKS.length - 1)];
    }

    /** The next node of the chain, or a negative number at its end. */
    public int chain(int ordinal) {
        return Memory.getInt(row(ordinal));
    }

    /** 0 past the last. */
    int edge(int node, int index) {
        return Memory.getInt(row(node) + EDGES + (long) index * Integer.BYTES);
    }

    void edges(int node, OrdinalList into) {
        for (int i = 0; i < degree; i++) {
            int edge = edge(node, i);
            if (edge <= 0) {
                return;
            }
            into.add(edge);
        }
    }

    int touch(int ordinal) {
        return Memory.getByte(row(ordinal)) + Memory.getByte(row(ordinal) + stride - 1);
    }

    int touch(OrdinalList ordinals) {
        return layer == 0 ? Memory.touch(address, stride, ordinals, 0, ordinals.size()) : 0;
    }

    void setChain(int ordinal, int next) {
        publish(ordinal, 0, next);
    }

    void setTwin(int ordinal, int twin) {
        publish(ordinal, Integer.BYTES, twin);
    }

    void setRadius(int twin, double radius) {
        willWrite(twin);
        Memory.putDouble(row(twin) + EDGES, radius);
    }

    void setEdge(int node, int index, int edge) {
        publish(node, EDGES + index * Integer.BYTES, edge);
    }

    void setEdges(int node, OrdinalList edges) {
        willWrite(node);
        VarHandle.releaseFence();
        // Two loops: given one with a condition, the compiler hoists a bounds check that fails, and starts over each
        // time.
        int count = Math.min(degree, edges.size());
        for (int i = 0; i < count; i++) {
            Memory.putInt(row(node) + EDGES + (long) i * Integer.BYTES, edges.get(i));
        }
        for (int i = count; i < degree; i++) {
            Memory.putInt(row(node) + EDGES + (long) i * Integer.BYTES, 0);
        }
    }

    private void publish(int ordinal, int offset, int value) {
        willWrite(ordinal);
        VarHandle.releaseFence();
        Memory.putInt(row(ordinal) + offset, value);
    }

    private void willWrite(int ordinal) {
        region.willWrite(row(ordinal) - address, stride);
    }

    private long row(int ordinal) {
        return address + (long) (layer == 0 ? ordinal : layers.rowOf(layer, ordinal)) * stride;
    }
}
