package dunlin.actors.catalog;

import dunlin.actors.call.Call;
import dunlin.actors.call.Refusals;
import dunlin.actors.call.Shards;
import dunlin.persistence.Partitioning;
import dunlin.persistence.SetSettings;
import dunlin.persistence.ShardKey;
import dunlin.service.Futures;
import dunlin.service.Write;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Tells a set's partitions what has become of their head. They answer reads from memory, so a batch that deleted the set
 * or changed its settings ends only once they know.
 */
public record PartitionNotifier(Shards shards) {
    /** Their rows are gone with the head's, and a node that hears nothing finds that out by itself. So it never fails. */
    public CompletableFuture<?> tellDropped(ShardKey head, Partitioning partitioning) {
        return tell(partitioning.shards(head), new Write.Drop()).exceptionally(_ -> null);
    }

    /** Gives the replies of a batch that has left the set in place, when they are due. */
    public CompletableFuture<List<Call.Outcome>> tellSettings(
            ShardKey head, @Nullable SetSettings settings, List<Call.Outcome> replies) {
        if (settings == null || !settings.isHeadAt(head) || replies.stream().noneMatch(PartitionNotifier::isNews)) {
            return CompletableFuture.completedFuture(replies);
        }
        return tell(settings.partitioning().shards(head), new Write.Inherit(settings))
                .handle((_, failure) -> replies.stream()
                        .map(reply -> failure != null && isNews(reply) ? untold(reply.call(), failure) : reply)
                        .toList());
    }

    private CompletableFuture<Void> tell(List<ShardKey> partitions, Write<Boolean> news) {
        return Futures.all(
                partitions.stream().map(shard -> shards.write(shard, news)).toList());
    }

    /** Also a write that changed nothing, since it may be the repeat of one that was not told. */
    private static boolean isNews(Call.Outcome reply) {
        return reply.call().operation() instanceof Write<?> write
                && !(write instanceof Write.DropEmpty
                        || write instanceof Write.Switch
                        || write instanceof Write.Require)
                && !(reply.value() instanceof Throwable);
    }

    private static Call.Outcome untold(Call<?> call, Throwable failure) {
        String reason = "the change is stored, but has not reached every partition; repeat it (%s)";
        return new Call.Outcome(
                call,
                Refusals.outcomeUnknown(reason.formatted(Refusals.of(failure).reason())));
    }
}
