package dunlin.persistence.jdbc;

import dunlin.persistence.context.Context;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;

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

    public Set<Context> inUse() {
        return Set.copyOf(select(" AND state = 'IN_USE'", folder));
    }

    /** Marks the contexts of deleted sets for clean-up, in all folders, and returns those of this one. */
    List<Context> markForCleanup(String setIds) {
        database.write(sql -> sql.update("UPDATE set_context SET state = 'CLEANUP' WHERE set_id IN " + setIds));
        return select(" AND set_id IN " + setIds, folder);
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
