package dunlin.actors.catalog;

import dunlin.actors.call.Call;
import dunlin.actors.call.Refusals;
import dunlin.persistence.Partitioning;
import dunlin.persistence.SetKey;
import dunlin.persistence.SetSettings;
import dunlin.service.Futures;
import dunlin.service.Refusal;
import dunlin.service.Write;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;

/**
 * Tells a set's partitions what has become of their head. They answer reads from memory, so a batch that deleted the set
 * or changed its settings ends only once they know.
 */
public record PartitionNotifier(BiFunction<SetKey, Write<Boolean>, CompletableFuture<Boolean>> send, SetKey head) {
    /** Gives the replies of a batch that deleted the set, when they are due. */
    public CompletableFuture<List<Call.Outcome>> afterDrop(Partitioning dropped, List<Call.Outcome> replies) {
        // Their rows are gone with the head's, and a node that hears nothing finds that out by itself.
        return tell(dropped, new Write.Drop()).handle((_, _) -> replies);
    }

    /** Gives the replies of any other batch, when they are due. */
    public CompletableFuture<List<Call.Outcome>> afterBatch(SetSettings settings, List<Call.Outcome> replies) {
        if (replies.stream().noneMatch(PartitionNotifier::isNews)) {
            return CompletableFuture.completedFuture(replies);
        }
        return tellSettings(settings)
                .handle((_, failure) -> replies.stream()
                        .map(reply -> failure != null && isNews(reply)
                                ? new Call.Outcome(reply.call(), untold(failure))
                                : reply)
                        .toList());
    }

    public CompletableFuture<?> tellSettings(SetSettings settings) {
        return settings.isHeadAt(head)
                ? tell(settings.partitioning(), new Write.Inherit(settings))
                : CompletableFuture.allOf();
    }

    private CompletableFuture<?> tell(Partitioning partitioning, Write<Boolean> news) {
        return Futures.all(partitioning.keys(head).stream()
                .map(partition -> send.apply(partition, news))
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
