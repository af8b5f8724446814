package dunlin.persistence.jdbc;

import dunlin.persistence.SetKey;
import dunlin.persistence.context.Context;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What a set's entity persists: the end of the set, an event, or the end of one set and the start of the next. */
public final class Commit {
    /** In place of a set's id. */
    public static final long NO_SET = 0;

    final SetKey key;
    final long setId;
    final boolean drops;
    final byte @Nullable [] event;
    final @Nullable Context newContext;
    final List<Receipts.Receipt> receipts;
    volatile long resultingSetId;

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
        this.receipts = receipts;
        this.key = key;
        this.setId = setId;
        this.drops = drops;
        this.event = event;
        this.newContext = newContext;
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
