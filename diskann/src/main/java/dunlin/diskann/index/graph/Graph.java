package dunlin.diskann.index.graph;

import dunlin.diskann.code.Codes;
import dunlin.diskann.element.Elements;
import dunlin.diskann.element.FullVectors;
import dunlin.diskann.memory.Bits;
import dunlin.diskann.memory.OrdinalList;
import org.jspecify.annotations.Nullable;

/** The parts of a graph, or of one of its layers, that belong together. It is replaced whenever one of them moves or changes. */
public final class Graph {
    /** The row where the chain starts. */
    public static final int ENTRY = 0;

    private static final int MIN_LANDMARKS = 32;
    private static final int MAX_LANDMARKS = 256;

    final Rows rows;
    final Codes codes;
    final FullVectors vectors;
    final int[] landmarks;

    /** The next layer up, if there are layers. A node there is one here too. */
    final @Nullable Graph above;

    /** The ordinals that a sweep is taking out. Their rows do not change, and no new edge may lead to them. */
    final long[] doomed;

    private Graph(Rows rows, Codes codes, FullVectors vectors, int[] landmarks, long[] doomed) {
        this.rows = rows;
        this.codes = codes;
        this.vectors = vectors;
        this.landmarks = landmarks;
        this.doomed = doomed;
        above = rows.above == null ? null : new Graph(rows.above, codes, vectors, new int[0], doomed);
    }

    public Graph(Rows rows, Codes codes, FullVectors vectors) {
        this(rows, codes, vectors, new int[0], new long[0]);
    }

    public Rows rows() {
        return rows;
    }

    public Codes codes() {
        return codes;
    }

    public Graph movedTo(Rows newRows, Codes newCodes, FullVectors newVectors) {
        return new Graph(newRows, newCodes, newVectors, landmarks, doomed);
    }

    public Graph withDoomed(long[] ordinals) {
        return new Graph(rows, codes, vectors, landmarks, ordinals);
    }

    /** Chooses live nodes, evenly spread over the ordinals, to start walks from. Upper layers take their place, except under the inner product. */
    public Graph withLandmarks(Elements elements) {
        if (above != null && !codes.isInverted()) {
            return this;
        }
        int wanted = Math.clamp((long) Math.sqrt(elements.size()) / 4, MIN_LANDMARKS, MAX_LANDMARKS);
        OrdinalList chosen = new OrdinalList();
        for (long i = 0; i < wanted; i++) {
            int ordinal = landmark(
                    elements, (int) (i * elements.ordinals() / wanted), (int) ((i + 1) * elements.ordinals() / wanted));
            if (ordinal != ENTRY) {
                chosen.add(ordinal);
            }
        }
        return new Graph(rows, codes, vectors, chosen.toArray(), doomed);
    }

    /** The first live node of a range, or for the inner product the longest, where its searches end. */
    private int landmark(Elements elements, int from, int to) {
        int best = ENTRY;
        for (int ordinal = from; ordinal < to && (best == ENTRY || codes.isInverted()); ordinal++) {
            if (Bits.has(elements.live(), ordinal)
                    && rows.isNode(ordinal)
                    && (best == ENTRY || codes.squaredOffset(ordinal) > codes.squaredOffset(best))) {
                best = ordinal;
            }
        }
        return best;
    }

    boolean isDoomed(int ordinal) {
        return ordinal > 0 && Bits.has(doomed, ordinal);
    }

    /** The next node of the chain that is staying. */
    int survivingChain(int node) {
        int next = rows.chain(node);
        while (isDoomed(next)) {
            next = rows.chain(next);
        }
        return next == Rows.UNLINKED ? Rows.END : next;
    }

    /** The next twin that is staying. */
    int survivingTwin(int ordinal) {
        int twin = rows.twin(ordinal);
        while (isDoomed(twin)) {
            twin = rows.twin(twin);
        }
        return twin;
    }
}
