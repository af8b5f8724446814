package dunlin.persistence.jdbc;

import dunlin.persistence.FaultPoint;
import dunlin.persistence.context.Context;
import java.util.List;
import java.util.function.Consumer;

/** Removes what deleted sets left behind. Their rows in the table of sets go last, so it can resume after a crash. */
public final class Purge {
    private final Database database;
    private final Contexts contexts;

    public Purge(Database database, Contexts contexts) {
        this.database = database;
        this.contexts = contexts;
    }

    /** Purges some deleted sets, and tells whether there were any. */
    public boolean step(Consumer<Context> deleteFiles) {
        List<String> ids = database.read(sql ->
                sql.list("SELECT id FROM vector_set WHERE deleted LIMIT 64", row -> Long.toString(row.getLong(1))));
        if (ids.isEmpty()) {
            return false;
        }
        String sets = "(" + String.join(", ", ids) + ")";
        contexts.markForCleanup(sets);
        contexts.cleanUp(deleteFiles);
        deleteRows("checkpoint", "set_id, generation", sets, 4);
        deleteRows("checkpoint_page", "set_id, generation, page", sets, 256);
        deleteRows("journal", "set_id, seq", sets, 8);
        database.write(sql -> sql.update("DELETE FROM set_replica WHERE set_id IN " + sets)
                + sql.update("DELETE FROM vector_set WHERE id IN " + sets));
        contexts.dropUnattendedMarks();
        return true;
    }

    private void deleteRows(String table, String key, String sets, int atOnce) {
        String rowId = database.isSqlite() ? "rowid" : key;
        String some = "DELETE FROM %s WHERE (%s) IN (SELECT %s FROM %s WHERE set_id IN %s LIMIT %s)"
                .formatted(table, rowId, rowId, table, sets, atOnce);
        for (boolean more = true; more; FaultPoint.CLEANUP_ROWS.reach()) {
            more = database.write(sql -> sql.deleteForATurn(some));
        }
    }
}
