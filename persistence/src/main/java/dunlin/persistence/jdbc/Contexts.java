package dunlin.persistence.jdbc;

import dunlin.persistence.FaultPoint;
import dunlin.persistence.context.Context;
import dunlin.persistence.database.Database;
import dunlin.persistence.database.Sql;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;

/** The durable table of one data folder's contexts: which set each holds a copy of, is reserved for, or is to be cleaned of. */
public final class Contexts {
    private static final String IN_SLOT = " AND set_id IN (SELECT id FROM vector_set WHERE slot = ? AND NOT deleted)";
    private static final String UNATTENDED = " AND folder NOT IN (SELECT folder FROM cluster_node)";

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
        return select(" AND set_id = ? AND state <> 'CLEANUP'", folder, setId).stream()
                .findFirst();
    }

    public void record(long setId, Context context) {
        database.write(sql -> record(sql, setId, context));
    }

    /** Gives a context to each of these sets that has none. Until {@link #adopt}, a restart frees it and its files. */
    public void reserveFor(List<Long> setIds) {
        List<Object[]> rows = setIds.stream()
                .map(id -> new Object[] {folder, reserve().value(), id})
                .toList();
        if (!rows.isEmpty()) {
            database.write(sql -> sql.batch(
                    "INSERT INTO set_context (set_id, folder, context, state)"
                            + " SELECT id, ?, ?, 'MIGRATING' FROM vector_set WHERE id = ? AND NOT deleted"
                            + " ON CONFLICT DO NOTHING",
                    rows));
        }
    }

    /** Keeps the contexts that are reserved for a slot's sets. */
    public void adopt(int slot) {
        change("UPDATE set_context SET state = 'IN_USE'", "state = 'MIGRATING' AND folder = ?" + IN_SLOT, folder, slot);
    }

    public void dropReservations() {
        change("DELETE FROM set_context", "state = 'MIGRATING' AND folder = ?", folder);
    }

    /** Frees a slot's contexts in another folder, if no node runs there. One that starts there deletes their files. */
    public void dropUnattended(String otherFolder, int slot, boolean reservedOnly) {
        String which = "folder = ?" + (reservedOnly ? " AND state = 'MIGRATING'" : "");
        change("DELETE FROM set_context", which + IN_SLOT + UNATTENDED, otherFolder, slot);
    }

    /** The ids of a slot's sets that have a context here. */
    public Set<Long> setsIn(int slot) {
        return Set.copyOf(database.read(sql -> sql.list(
                "SELECT set_id FROM set_context WHERE folder = ?" + IN_SLOT, row -> row.getLong(1), folder, slot)));
    }

    /** The slots that have a context here, but not their owner. */
    public List<Integer> foreignSlots(boolean ownedOnly) {
        return database.read(sql -> sql.list(
                "SELECT DISTINCT v.slot FROM set_context c JOIN vector_set v ON v.id = c.set_id AND NOT v.deleted"
                        + (ownedOnly ? "" : " LEFT") + " JOIN slot_owner s ON s.slot = v.slot"
                        + " WHERE c.folder = ? AND COALESCE(s.node, 0) <> ?",
                row -> row.getInt(1),
                folder,
                database.node()));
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
            FaultPoint.CLEANUP_FILES.reach();
            List<Object[]> rows = marked.stream()
                    .map(context -> new Object[] {folder, context.value()})
                    .toList();
            database.write(sql ->
                    sql.batch("DELETE FROM set_context WHERE folder = ? AND context = ? AND state = 'CLEANUP'", rows));
        }
    }

    /** Drops the marks of folders that no running node has. A node that starts there finds their files by itself. */
    public void dropUnattendedMarks() {
        change("DELETE FROM set_context", "state = 'CLEANUP'" + UNATTENDED);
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

    /** Reads first, to spare the database a commit that changes nothing. */
    private void change(String statement, String condition, Object... parameters) {
        if (database.read(sql -> sql.number("SELECT COUNT(*) FROM set_context WHERE " + condition, parameters)) > 0) {
            database.write(sql -> sql.update(statement + " WHERE " + condition, parameters));
        }
    }

    private List<Context> select(String condition, Object... parameters) {
        return database.read(sql -> sql.list(
                "SELECT context FROM set_context WHERE folder = ?" + condition,
                row -> new Context(row.getLong(1)),
                parameters));
    }
}
