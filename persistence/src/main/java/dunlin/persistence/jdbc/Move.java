package dunlin.persistence.jdbc;

/**
 * The migration of one slot, as its row has it.
 *
 * @param reason why it was aborted, and otherwise empty
 * @param createdAt and updatedAt, in milliseconds since 1970
 */
public record Move(
        long id,
        int slot,
        Cause cause,
        Party source,
        Party target,
        SagaState state,
        String reason,
        boolean cancelled,
        Progress progress,
        long createdAt,
        long updatedAt) {

    /** Who asked for it. The names are stored. */
    public enum Cause {
        OPERATOR,
        DRAIN,
        STOP,
        REBALANCE
    }

    /** One run of a node. Its folder outlives it, and may have files to clean up. */
    public record Party(long id, String name, String folder) {
        public static Party of(Roster.Identity node) {
            return new Party(node.id(), node.name(), node.folder());
        }
    }

    /**
     * How far the target has got.
     *
     * @param totalBytes of the sets that it has no copy of
     * @param lag the events that its copies have yet to apply
     */
    public record Progress(int sets, long copiedBytes, long totalBytes, long lag) {}
}
