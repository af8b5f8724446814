package dunlin.persistence.jdbc.pages;

import dunlin.persistence.StorageException;
import dunlin.persistence.database.Database;
import dunlin.persistence.database.Sql;
import java.sql.SQLException;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Set;

/**
 * The table of objects. Its column {@code users} is −1 while an object is written, and then counts the sets that have pages in
 * it. Once that is 0 it never changes again, so the object can be deleted at any later time.
 */
public final class StoredObjects {
    private static final int AT_ONCE = 256;

    /** No request lasts this long, so the writer has given up without being able to say so. */
    private static final Duration LONGEST_WRITE = Duration.ofMinutes(15);

    private static final String GIVE_UP = "UPDATE stored_object SET users = 0, changed_at = ? WHERE ";

    private final Database database;

    public StoredObjects(Database database) {
        this.database = database;
    }

    /** Must precede the writing of these objects. */
    public void announce(List<String> names) {
        insert(names, -1);
    }

    /** For objects that were announced. It spares those that have a user. */
    public void giveUp(List<String> names) {
        List<Object[]> rows = names.stream()
                .map(name -> new Object[] {System.currentTimeMillis(), name})
                .toList();
        database.write(sql -> sql.batch(GIVE_UP + "users < 0 AND name = ?", rows));
    }

    /** Gives up the objects whose writers have gone. */
    public void giveUpAbandoned() {
        String abandoned =
                "users <= 0 AND users <> 0 AND (changed_at < ? OR writer NOT IN (SELECT id FROM cluster_node))";
        long now = System.currentTimeMillis();
        long oldest = now - LONGEST_WRITE.toMillis();
        if (database.read(sql -> sql.number("SELECT COUNT(*) FROM stored_object WHERE " + abandoned, oldest)) > 0) {
            database.write(sql -> sql.update(GIVE_UP + abandoned, now, oldest));
        }
    }

    /** Enters as unused those of some objects that have no row. */
    public void adopt(List<String> names) {
        Set<String> known = Set.copyOf(among(names, ""));
        insert(names.stream().filter(name -> !known.contains(name)).toList(), 0);
    }

    /** Some of those that have had no user for this long. */
    public List<String> unusedFor(Duration time) {
        return database.read(sql -> sql.list(
                "SELECT name FROM stored_object WHERE users <= 0 AND users = 0 AND changed_at <= ? ORDER BY changed_at LIMIT "
                        + AT_ONCE,
                row -> row.getString(1),
                System.currentTimeMillis() - time.toMillis()));
    }

    /** Must follow the deletion of these objects. */
    public void forget(List<String> names) {
        database.write(sql ->
                sql.update("DELETE FROM stored_object WHERE users = 0 AND name IN " + marks(names), names.toArray()));
    }

    public long countUsed() {
        return database.read(sql -> sql.number("SELECT COUNT(*) FROM stored_object WHERE users > 0"));
    }

    public int countUsedAmong(List<String> names) {
        return among(names, " AND users > 0").size();
    }

    /** Gives an object its first user or another one. It fails if it is too late for that. */
    static void use(Sql sql, String name) throws SQLException {
        if (sql.update(
                        "UPDATE stored_object SET users = CASE WHEN users < 0 THEN 1 ELSE users + 1 END WHERE name = ? AND users <> 0",
                        name)
                == 0) {
            throw StorageException.fenced();
        }
    }

    static void release(Sql sql, String name) throws SQLException {
        sql.update(
                "UPDATE stored_object SET users = users - 1, changed_at = ? WHERE name = ? AND users > 0",
                System.currentTimeMillis(),
                name);
    }

    private void insert(List<String> names, int users) {
        List<Object[]> rows = names.stream()
                .map(name -> new Object[] {name, users, database.node(), System.currentTimeMillis()})
                .toList();
        if (!rows.isEmpty()) {
            database.write(sql -> sql.batch(
                    "INSERT INTO stored_object (name, users, writer, changed_at) VALUES (?, ?, ?, ?) ON CONFLICT DO NOTHING",
                    rows));
        }
    }

    private List<String> among(List<String> names, String condition) {
        return database.read(sql -> sql.list(
                "SELECT name FROM stored_object WHERE name IN " + marks(names) + condition,
                row -> row.getString(1),
                names.toArray()));
    }

    private static String marks(List<String> names) {
        return "(" + String.join(", ", Collections.nCopies(names.size(), "?")) + ")";
    }
}
