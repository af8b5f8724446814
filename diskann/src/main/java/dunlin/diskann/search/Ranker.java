package dunlin.diskann.search;

import dunlin.diskann.element.Elements;
import dunlin.diskann.element.FullVectors;
import dunlin.diskann.memory.Memory;
import dunlin.diskann.memory.NativeBuffer;
import dunlin.diskann.memory.SlotList;

/** Scores slots exactly and keeps the best. For one thread, and reused. */
final class Ranker {
    /** The vectors whose reads are started together. */
    static final int BATCH = 128;

    final TopHits top = new TopHits();

    /** Where {@link Memory#touch} leaves its result. */
    int touched;

    private final NativeBuffer buffer = new NativeBuffer();
    private long query;
    private double minScore;

    void reset(float[] vector, int count, double newMinScore) {
        query = buffer.address((long) vector.length * Float.BYTES);
        Memory.putFloats(query, vector);
        minScore = newMinScore;
        top.reset(count);
    }

    void rank(Elements elements, SlotList slots, DiskWatch disk) {
        FullVectors vectors = elements.vectors();
        for (int from = 0; from < slots.size(); from += BATCH) {
            int to = Math.min(slots.size(), from + BATCH);
            long started = System.nanoTime();
            if (disk.isCold()) {
                for (int i = from; i < to; i++) {
                    vectors.willRead(slots.get(i));
                }
            }
            touched = vectors.touch(slots, from, to);
            disk.record(to - from, System.nanoTime() - started);
            for (int i = from; i < to; i++) {
                double score = vectors.score(query, slots.get(i));
                if (score >= minScore) {
                    top.offer(elements, slots.get(i), score);
                }
            }
        }
    }
}
