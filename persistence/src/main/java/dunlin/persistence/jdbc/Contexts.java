package dunlin.persistence.jdbc;

import dunlin.persistence.CrashPoint;
import dunlin.persistence.context.Context;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;

/** The durable table of one data folder's contexts: which set each holds a copy of, and which are to be cleaned up. */
public final class Contexts {
    private final Database database;
    private final String folder;
    private final AtomicLong highest;

    public Contexts(Database database, String folder) {
        this.database = database;
        this.folder = folder;
        highest = new AtomicLong(
                database.read(sql -> sql.number("SELECT MAX(context) FROM set_context WHERE folder = ?", folder)));
    }

    /** A context that no set has. It is durable once recorded; until then, start-up removes its files. */
    public Context reserve() {
        return new Context(highest.addAndGet(Context.NAMESPACES));
    }

    /** The context of a set's copy in this folder. */
    public Optional<Context> find(long setId) {
        return select(" AND set_id = ? AND state = 'IN_USE'", folder, setId).stream()
                .findFirst();
    }

    public void record(long setId, Context context) {
        database.write(sql -> record(sql, setId, context));
    }

    /** For a copy that this node has given up, and whose files are gone. */
    public void forget(long setId) {
        database.write(sql -> sql.update("DELETE FROM set_context WHERE set_id = ? AND folder = ?", setId, folder));
    }

    public Set<Context> inUse() {
        return Set.copyOf(select(" AND state = 'IN_USE'", folder));
    }

    /** Marks the contexts of deleted sets for clean-up, in all folders. */
    void markForCleanup(String setIds) {
        database.write(sql -> sql.update("UPDATE set_context SET state = 'CLEANUP' WHERE set_id IN " + setIds));
    }

    /** Deletes the files of this folder's contexts that any node has marked, and then their rows. */
    public void cleanUp(Consumer<Context> deleteFiles) {
        List<Context> marked = select(" AND state = 'CLEANUP'", folder);
        if (!marked.isEmpty()) {
            marked.forEach(deleteFiles);
            CrashPoint.CLEANUP_FILES.reach();
            List<Object[]> rows = marked.stream()
                    .map(context -> new Object[] {folder, context.value()})
                    .toList();
            database.write(sql ->
                    sql.batch("DELETE FROM set_context WHERE folder = ? AND context = ? AND state = 'CLEANUP'", rows));
        }
    }

    /** Drops the marks of folders that no running node has. A node that starts there finds their files by itself. */
    public void dropUnattendedMarks() {
        String unattended =
                " FROM set_context WHERE state = 'CLEANUP' AND folder NOT IN (SELECT folder FROM cluster_node)";
        if (database.read(sql -> sql.number("SELECT COUNT(*)" + unattended)) > 0) {
            database.write(sql -> sql.update("DELETE" + unattended));
        }
    }

    int record(Sql sql, long setId, Context context) throws SQLException {
        return sql.update(
                "INSERT INTO set_context (set_id, folder, context, state)"
                        + " SELECT id, ?, ?, 'IN_USE' FROM vector_set WHERE id = ? AND NOT deleted"
                        + " ON CONFLICT (set_id, folder) DO UPDATE SET context = excluded.context, state = 'IN_USE'",
                folder,
                context.value(),
                setId);
    }

    private List<Context> select(String condition, Object... parameters) {
        return database.read(sql -> sql.list(
                "SELECT context FROM set_context WHERE folder = ?" + condition,
                row -> new Context(row.getLong(1)),
                parameters));
    }
}
