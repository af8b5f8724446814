package dunlin.persistence.jdbc;

import dunlin.diskann.Bytes;
import dunlin.persistence.SetKey;
import dunlin.persistence.SetSettings;
import dunlin.persistence.ShardKey;
import org.jspecify.annotations.Nullable;

/**
 * A rebuild or a copy of a set, as its row has it. Both build a set out of sight, and then switch a name to it.
 *
 * @param reason why it was aborted, and otherwise empty
 * @param switched whether the new set has been given its name. It is set in the commit that does so
 * @param createdAt and updatedAt, in milliseconds since 1970
 */
public record Job(
        long id,
        Order order,
        SagaState state,
        String reason,
        boolean cancelled,
        boolean switched,
        Progress progress,
        long createdAt,
        long updatedAt) {
    /** In place of a job's id. */
    public static final long NONE = 0;

    /** In place of a time, for a copy of the set as it is. */
    public static final long NOW = 0;

    /** The names are stored. */
    public enum Kind {
        REBUILD,
        COPY
    }

    /**
     * What was asked for.
     *
     * @param sourceId of the source's head, for a rebuild
     * @param stage where the new set is built, until it gets the name
     * @param replaces whether a set that has that name by then is deleted
     * @param asOf in {@link dunlin.persistence.Micros}, or {@link #NOW}
     * @param settings of the set that a rebuild makes. A copy has those of its source, and null here
     */
    public record Order(
            Kind kind,
            SetKey source,
            long sourceId,
            ShardKey.Staged stage,
            boolean replaces,
            long asOf,
            @Nullable SetSettings settings) {}

    /**
     * How far it has got.
     *
     * @param copied and total count the elements of a rebuild, and the bytes of a copy
     * @param lag the events of the source that a rebuild has yet to apply
     */
    public record Progress(long copied, long total, long lag) {}

    /**
     * One shard of the source, which keeps what the job needs for as long as this row exists.
     *
     * @param heldAfter a rebuild has applied the events up to this one. It is 0 for a copy, which needs checkpoints too
     * @param scannedTo the last name that a rebuild has read, if any
     * @param generation of the checkpoint that a copy starts from, or 0 for none
     * @param upTo the last event of a copy
     * @param branchId the row that a copy fills, once it has one
     */
    public record Shard(
            long setId, long heldAfter, @Nullable Bytes scannedTo, int generation, long upTo, long branchId) {}
}
