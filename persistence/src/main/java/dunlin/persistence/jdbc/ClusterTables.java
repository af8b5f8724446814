package dunlin.persistence.jdbc;

/** What the nodes of a cluster share through their database, beside the sets. Every method of these blocks. */
public record ClusterTables(
        Roster roster,
        Slots slots,
        Assignments replicas,
        Receipts receipts,
        Flushes flushes,
        Moves moves,
        Controls controls,
        Formats formats) {
    public ClusterTables(Database database) {
        this(
                new Roster(database),
                new Slots(database),
                new Assignments(database),
                new Receipts(database),
                new Flushes(database),
                new Moves(database),
                new Controls(database),
                new Formats(database));
    }
}
