package dunlin.persistence.jdbc;

import dunlin.persistence.Partitioning;
import dunlin.persistence.SetKey;
import dunlin.persistence.SetSettings;
import dunlin.persistence.context.Context;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What a set's entity persists: the end of the set, an event, or the end of one set and the start of the next, which may be a staged one. */
public final class Commit {
    /** In place of a set's id. */
    public static final long NO_SET = 0;

    final SetKey key;
    final long setId;
    final boolean drops;
    final byte @Nullable [] event;
    final @Nullable Context newContext;
    final List<Receipts.Receipt> receipts;
    final Catalog.@Nullable Entry adopted;
    volatile long resultingSetId;
    Extras extras = new Extras(null, Partitioning.NONE, null);

    /**
     * What the table of sets must hear of besides the event.
     *
     * @param settings those that the event has, if any
     * @param dropped of the set that ends
     */
    public record Extras(
            @Nullable SetSettings settings,
            Partitioning dropped,
            @Nullable Unchanged condition) {}

    /** Holds while a set's partitions have had just this many {@linkplain Catalog#partitionEvents events}. */
    public record Unchanged(Partitioning set, long events) {}

    /**
     * @param setId the set that the key named when this was planned
     * @param drops whether that set ends
     * @param newContext of the copy of the set that the event creates, if it does
     * @param receipts for the batches in it that other nodes sent
     */
    public Commit(
            SetKey key,
            long setId,
            boolean drops,
            byte @Nullable [] event,
            @Nullable Context newContext,
            List<Receipts.Receipt> receipts) {
        this(key, setId, drops, event, newContext, null, receipts);
    }

    private Commit(
            SetKey key,
            long setId,
            boolean drops,
            byte @Nullable [] event,
            @Nullable Context newContext,
            Catalog.@Nullable Entry adopted,
            List<Receipts.Receipt> receipts) {
        this.adopted = adopted;
        this.receipts = receipts;
        this.key = key;
        this.setId = setId;
        this.drops = drops;
        this.event = event;
        this.newContext = newContext;
    }

    /** Gives a staged set its key, if it has had no further event, and ends the set that the key named. */
    public static Commit adopting(Catalog.Entry staged, long setId, List<Receipts.Receipt> receipts) {
        return new Commit(staged.key().target(), setId, setId != NO_SET, null, null, staged, receipts);
    }

    /** To be called before the commit is persisted. */
    public Commit with(Extras newExtras) {
        extras = newExtras;
        return this;
    }

    /** The stored form of the event, which must not be changed. */
    public byte @Nullable [] event() {
        return event;
    }

    /** Once committed: the set that the key names now. The database chooses the id of a new one. */
    public long resultingSetId() {
        return resultingSetId;
    }
}
