package dunlin.actors;

import static java.util.Objects.requireNonNull;

import dunlin.persistence.Partitioning;
import dunlin.persistence.SetKey;
import dunlin.persistence.SetSettings;
import dunlin.service.Futures;
import dunlin.service.Refusal;
import dunlin.service.Write;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/**
 * Tells a set's partitions what has become of their head. They answer reads from memory, so a batch that deleted the set
 * or changed its settings ends only once they know.
 */
record Bulletin(Batcher batcher, SetKey head) {
    /**
     * Gives the replies of a batch that was committed, when they are due.
     *
     * @param before of the set that the key named before it
     */
    CompletableFuture<List<Call.Outcome>> after(Planner batch, Partitioning before) {
        if (before.isSplit() && batch.dropsStoredSet()) {
            // Their rows are gone with the head's, and a node that hears nothing finds that out by itself.
            return tell(before, new Write.Drop()).handle((_, _) -> batch.replies);
        }
        if (!before.isSplit() || batch.replies.stream().noneMatch(Bulletin::isNews)) {
            return CompletableFuture.completedFuture(batch.replies);
        }
        return tellSettings(requireNonNull(batch.survivor()).settings)
                .handle((_, failure) -> batch.replies.stream()
                        .map(reply -> failure != null && isNews(reply)
                                ? new Call.Outcome(reply.call(), untold(failure))
                                : reply)
                        .toList());
    }

    CompletableFuture<?> tellSettings(SetSettings settings) {
        return settings.isHeadAt(head)
                ? tell(settings.partitioning(), new Write.Inherit(settings))
                : CompletableFuture.allOf();
    }

    private CompletableFuture<?> tell(Partitioning partitioning, Write<Boolean> news) {
        return Futures.all(partitioning.keys(head).stream()
                .map(partition -> batcher.submit(partition, news))
                .toList());
    }

    /** Also a write that changed nothing, since it may be the repeat of one that was not told. */
    private static boolean isNews(Call.Outcome reply) {
        return reply.call().operation() instanceof Write<?> write
                && !(write instanceof Write.DropEmpty)
                && !(reply.value() instanceof Throwable);
    }

    private static Refusal untold(Throwable failure) {
        return new Refusal(
                Refusal.Kind.OUTCOME_UNKNOWN,
                null,
                "the change is stored, but has not reached every partition; repeat it ("
                        + Refusals.of(failure).reason() + ")");
    }
}
