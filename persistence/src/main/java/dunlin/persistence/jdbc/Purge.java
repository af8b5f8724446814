package dunlin.persistence.jdbc;

import dunlin.persistence.FaultPoint;
import dunlin.persistence.checkpoint.PageStore;
import dunlin.persistence.context.Context;
import dunlin.persistence.database.Database;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/** Removes what deleted sets left behind. Their rows in the table of sets go last, so it can resume after a crash. */
public final class Purge {
    private final Database database;
    private final Contexts contexts;
    private final PageStore pages;

    public Purge(Database database, Contexts contexts, PageStore pages) {
        this.database = database;
        this.contexts = contexts;
        this.pages = pages;
    }

    /** Purges some deleted sets, and tells whether there were any. */
    public boolean step(Consumer<Context> deleteFiles) {
        List<Long> ids = database.read(
                sql -> sql.list("SELECT id FROM vector_set WHERE deleted LIMIT 64", row -> row.getLong(1)));
        if (ids.isEmpty()) {
            return false;
        }
        String sets = sqlList(ids);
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
    static void deleteRows(Database database, String table, String key, List<Long> setIds, int atOnce) {
        String rowId = database.isSqlite() ? "rowid" : key;
        String some = "DELETE FROM %s WHERE (%s) IN (SELECT %s FROM %s WHERE set_id IN %s LIMIT %s)"
                .formatted(table, rowId, rowId, table, sqlList(setIds), atOnce);
        for (boolean more = true; more; FaultPoint.CLEANUP_ROWS.reach()) {
            more = database.write(sql -> sql.deleteForATurn(some));
        }
    }

    private static String sqlList(List<Long> ids) {
        return ids.stream().map(String::valueOf).collect(Collectors.joining(", ", "(", ")"));
    }
}
