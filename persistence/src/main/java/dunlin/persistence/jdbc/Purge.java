package dunlin.persistence.jdbc;

import dunlin.persistence.FaultPoint;
import dunlin.persistence.checkpoint.PageStore;
import dunlin.persistence.context.Context;
import dunlin.persistence.database.Database;
import dunlin.persistence.database.Sql;
import java.util.List;
import java.util.function.Consumer;

/** Removes what deleted sets left behind. Their rows in the table of sets go last, so it can resume after a crash. */
public final class Purge {
    private static final String UNWANTED = "SELECT id FROM vector_set WHERE deleted"
            + " AND NOT EXISTS (SELECT 1 FROM set_history WHERE set_id = id)"
            + " AND NOT EXISTS (SELECT 1 FROM job_shard WHERE set_id = id OR branch_id = id) LIMIT 64";

    private final Database database;
    private final Contexts contexts;
    private final PageStore pages;

    public Purge(Database database, Contexts contexts, PageStore pages) {
        this.database = database;
        this.contexts = contexts;
        this.pages = pages;
    }

    /** Gives up the pasts that have grown too old, and the files of the deleted sets that are kept for theirs. */
    public void releaseHistory() {
        History.expire(database);
        List<Long> kept = database.read(sql -> sql.list(
                "SELECT DISTINCT v.id FROM vector_set v JOIN set_context c ON c.set_id = v.id"
                        + " WHERE v.deleted AND c.state <> 'CLEANUP' LIMIT 1000",
                row -> row.getLong(1)));
        if (!kept.isEmpty()) {
            contexts.markForCleanup(Sql.listOf(kept));
        }
    }

    /** Purges some deleted sets that neither a history nor a job needs, and tells whether there were any. */
    public boolean step(Consumer<Context> deleteFiles) {
        List<Long> ids = database.read(sql -> sql.list(UNWANTED, row -> row.getLong(1)));
        if (ids.isEmpty()) {
            return false;
        }
        String sets = Sql.listOf(ids);
        contexts.markForCleanup(sets);
        contexts.cleanUp(deleteFiles);
        deleteRows(database, "checkpoint", "set_id, generation", ids, 4);
        pages.deleteAll(ids);
        deleteRows(database, "journal", "set_id, seq", ids, 8);
        database.write(sql -> sql.update("DELETE FROM set_replica WHERE set_id IN " + sets)
                + sql.update("DELETE FROM vector_set WHERE id IN " + sets));
        contexts.dropUnattendedMarks();
        return true;
    }

    /** Deletes the rows of some sets in short transactions, so that commits are not held up. */
    public static void deleteRows(Database database, String table, String key, List<Long> setIds, int atOnce) {
        String rowId = database.isSqlite() ? "rowid" : key;
        String some = "DELETE FROM %s WHERE (%s) IN (SELECT %s FROM %s WHERE set_id IN %s LIMIT %s)"
                .formatted(table, rowId, rowId, table, Sql.listOf(setIds), atOnce);
        // A statement also deletes nothing if another node took the same few rows, and that node may die before the
        // rest.
        String left = "SELECT 1 FROM %s WHERE set_id IN %s LIMIT 1".formatted(table, Sql.listOf(setIds));
        for (boolean more = true; more; FaultPoint.CLEANUP_ROWS.reach()) {
            more = database.write(sql -> sql.deleteForATurn(some) || sql.number(left) > 0);
        }
    }
}
