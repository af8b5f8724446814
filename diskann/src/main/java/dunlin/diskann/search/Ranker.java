package dunlin.diskann.search;

import static java.util.Objects.requireNonNull;

import dunlin.diskann.Detail;
import dunlin.diskann.Hit;
import dunlin.diskann.Vector;
import dunlin.diskann.element.Elements;
import dunlin.diskann.element.FullVectors;
import dunlin.diskann.memory.Memory;
import dunlin.diskann.memory.Meter;
import dunlin.diskann.memory.NativeBuffer;
import dunlin.diskann.memory.OrdinalList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Scores ordinals exactly and keeps the best. For one thread, and reused. */
public final class Ranker implements AutoCloseable {
    /** The vectors whose reads are started together. */
    private static final int BATCH = 128;

    /** Where {@link Memory#touch} leaves its result. */
    int touched;

    private final TopHits top = new TopHits();
    private final NativeBuffer buffer = new NativeBuffer();
    private final OrdinalList batch = new OrdinalList();
    private final double[] scores = new double[BATCH];
    private @Nullable Searcher set;
    private long query;

    Ranker() {}

    /** Whether an ordinal with this score could still be among the results. */
    public boolean admits(double score) {
        return top.admits(score);
    }

    public void rank(Matches matches) {
        matches.inBatches(batch, BATCH, this::rank);
    }

    public void rank(OrdinalList ordinals) {
        Elements elements = requireNonNull(set).elements();
        DiskWatch disk = set.disk();
        FullVectors vectors = elements.vectors();
        Meter meter = Meter.current();
        for (int from = 0; from < ordinals.size(); from += BATCH) {
            int to = Math.min(ordinals.size(), from + BATCH);
            meter.work((to - from) * Searcher.costOfVector(vectors.dimensions()));
            long started = System.nanoTime();
            if (disk.isCold()) {
                for (int i = from; i < to; i++) {
                    vectors.willRead(ordinals.get(i));
                }
            }
            touched = vectors.touch(ordinals, from, to);
            disk.record(to - from, System.nanoTime() - started);
            for (int i = from; i < to; i++) {
                scores[i - from] = vectors.score(query, ordinals.get(i));
                top.offer(elements, ordinals.get(i), scores[i - from]);
            }
        }
    }

    /** That of an ordinal in the list that was ranked last, if it had no more than {@value #BATCH}. */
    public double lastScore(int place) {
        return scores[place];
    }

    /** Lets go of the set, which an idle thread would otherwise keep on the heap. */
    @Override
    public void close() {
        set = null;
    }

    Ranker start(Searcher searcher, Vector vector, int count, double minScore) {
        set = searcher;
        query = buffer.address((long) vector.array().length * Float.BYTES);
        Memory.putFloats(query, vector.array());
        top.reset(count, minScore);
        return this;
    }

    /** The results, best first. */
    List<Hit> drain(Detail detail) {
        return top.drain(requireNonNull(set).elements(), detail);
    }
}
