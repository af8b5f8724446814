package dunlin.persistence.jdbc;

import dunlin.persistence.Partitioning;
import dunlin.persistence.SetKey;
import dunlin.persistence.SetSettings;
import dunlin.persistence.ShardKey;
import dunlin.persistence.context.Context;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What a set's entity persists: the end of the set, an event, or the end of one set and the start of the next. */
public final class Commit {
    /** In place of a set's id. */
    public static final long NO_SET = 0;

    final ShardKey key;
    final long setId;
    final @Nullable Partitioning dropped;
    final @Nullable Content content;
    final Conditions conditions;
    final List<Receipts.Receipt> receipts;
    volatile long resultingSetId;

    /** What the key gets. */
    public sealed interface Content {}

    /**
     * An event, in its stored form.
     *
     * @param settings those that it has, if any
     * @param newContext of the copy of the set that it creates, if it does
     * @param renamed the set whose shards the new one takes over, if any. They must be among the sealed ones
     */
    @SuppressWarnings("ArrayRecordComponent") // It is never compared, and too large to copy.
    public record Append(
            byte[] event,
            @Nullable SetSettings settings,
            @Nullable Context newContext,
            @Nullable SetKey renamed) implements Content {}

    /** A staged set, if that has had no further event. */
    public record Adoption(Catalog.Entry staged) implements Content {}

    /** Holds while a set's partitions have had just this many {@linkplain Catalog#partitionEvents events}. */
    public record Unchanged(Partitioning set, long events) {}

    /**
     * What the commit must find still true of other rows.
     *
     * @param sealed the shards that are held still for it
     * @param job that must be cutting over, and whose switch this is; or {@link Job#NONE}
     */
    public record Conditions(@Nullable Unchanged partitions, List<Catalog.Mark> sealed, long job) {
        public static final Conditions NONE = new Conditions(null, List.of(), Job.NONE);

        public Conditions and(Unchanged unchanged) {
            return new Conditions(unchanged, sealed, job);
        }
    }

    /**
     * @param setId the set that the key named when this was planned
     * @param dropped the partitioning of that set if it ends, and otherwise null
     * @param receipts for the batches in it that other nodes sent
     */
    public Commit(
            ShardKey key,
            long setId,
            @Nullable Partitioning dropped,
            @Nullable Content content,
            Conditions conditions,
            List<Receipts.Receipt> receipts) {
        this.key = key;
        this.setId = setId;
        this.dropped = dropped;
        this.content = content;
        this.conditions = conditions;
        this.receipts = receipts;
    }

    /** The stored form of the event, which must not be changed. */
    public byte @Nullable [] event() {
        return content instanceof Append append ? append.event() : null;
    }

    /** Once committed: the set that the key names now. The database chooses the id of a new one. */
    public long resultingSetId() {
        return resultingSetId;
    }
}
