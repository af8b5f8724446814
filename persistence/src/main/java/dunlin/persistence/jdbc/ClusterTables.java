package dunlin.persistence.jdbc;

import dunlin.persistence.database.Database;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.Supplier;

/**
 * The tables that the nodes of a cluster share. Their methods block, so other threads use them through {@link #later}.
 *
 * @param queries the threads for that
 */
public record ClusterTables(
        Database database,
        Executor queries,
        Catalog sets,
        Roster roster,
        Slots slots,
        Assignments replicas,
        Receipts receipts,
        Flushes flushes,
        Moves moves,
        Controls controls,
        Formats formats,
        History history,
        Jobs jobs,
        Branches branches,
        AccessKeys keys) {
    public ClusterTables(Database database, Executor queries) {
        this(
                database,
                queries,
                new Catalog(database),
                new Roster(database),
                new Slots(database),
                new Assignments(database),
                new Receipts(database),
                new Flushes(database),
                new Moves(database),
                new Controls(database),
                new Formats(database),
                new History(database),
                new Jobs(database),
                new Branches(database),
                new AccessKeys(database));
    }

    /** The id of this run of the node. */
    public long self() {
        return database.node();
    }

    /**
     * Runs a short use of the tables on a thread that may block. While the database is away it fails without waiting for
     * one, since all of them may hang on a server that has fallen silent.
     */
    public <T> CompletableFuture<T> later(Supplier<T> work) {
        if (database.isAway()) {
            return CompletableFuture.failedFuture(Database.awayFailure());
        }
        try {
            return CompletableFuture.supplyAsync(work, queries);
        } catch (RejectedExecutionException _) {
            return CompletableFuture.failedFuture(Database.awayFailure());
        }
    }
}
