package dunlin.persistence.checkpoint;

import dunlin.persistence.format.Manifest;
import java.util.ArrayList;
import java.util.List;

/**
 * What a set must keep besides its last checkpoint and the events after it.
 *
 * @param since the oldest moment that its history must be able to give, in {@link dunlin.persistence.Micros}
 * @param span the length of that history, in the same unit
 * @param heldAfter a job has yet to read the events after this one. With 0, it or a load needs every checkpoint too
 */
public record Retention(long since, long span, long heldAfter) {
    public static final Retention NONE = new Retention(Long.MAX_VALUE, 0, Long.MAX_VALUE);

    /** More checkpoints within a history would take more room, and fewer would leave a copy more to replay and link. */
    private static final int CHECKPOINTS_PER_SPAN = 4;

    /** The checkpoints that stay, oldest first, and the last event that may go. */
    record Kept(List<Manifest> checkpoints, long prunable) {}

    boolean holdsEverything() {
        return heldAfter == 0;
    }

    boolean hasHistory() {
        return span > 0;
    }

    /**
     * A history starts from the newest checkpoint that is old enough, or else from the set's first event.
     *
     * @param checkpoints oldest first. The last one always stays
     */
    Kept select(List<Manifest> checkpoints) {
        List<Manifest> kept = new ArrayList<>();
        long prunable = 0;
        long lastKept = since;
        for (Manifest checkpoint : checkpoints) {
            if (checkpoint.time() <= since) {
                kept.clear();
                prunable = checkpoint.watermark();
            } else if (checkpoint.time() - lastKept < span / CHECKPOINTS_PER_SPAN
                    && checkpoint.generation() != checkpoints.getLast().generation()) {
                continue;
            }
            kept.add(checkpoint);
            lastKept = checkpoint.time();
        }
        return new Kept(kept, Math.min(prunable, heldAfter));
    }
}
