package dunlin.persistence.jdbc;

import dunlin.persistence.FaultPoint;
import dunlin.persistence.SetKey;
import dunlin.persistence.database.Database;
import java.util.Map;
import java.util.stream.Collectors;

/** Deletes whole databases of sets, and leaves a mark from which any node can tell that a copy of its own is gone. */
public final class Flushes {
    private final Database database;

    Flushes(Database database) {
        this.database = database;
    }

    /** Deletes every set of a range of databases, both ends included. */
    public void flush(int first, int last) {
        database.write(sql -> {
            if (!database.isSqlite()) {
                // Or a set that another node is creating could have an id below the mark, and yet survive.
                sql.update("LOCK TABLE vector_set IN SHARE ROW EXCLUSIVE MODE");
            }
            // The sets that are staged for these databases go too, since their ids are below the mark.
            sql.update(
                    "UPDATE vector_set SET deleted = TRUE WHERE NOT deleted AND db % ? BETWEEN ? AND ?",
                    SetKey.DATABASES, first, last);
            History.endAll(sql, first, last);
            long upTo = sql.number("SELECT MAX(id) FROM vector_set");
            for (int db = first; db <= last; db++) {
                sql.update(
                        "INSERT INTO db_flush (db, up_to) VALUES (?, ?) ON CONFLICT (db)"
                                + " DO UPDATE SET up_to = excluded.up_to WHERE excluded.up_to > db_flush.up_to",
                        db,
                        upTo);
            }
            return upTo;
        });
        database.noteDeletion();
        FaultPoint.AFTER_DELETE.reach();
    }

    /** For each database that was ever flushed, an id that no flushed set exceeds and every later set does. */
    public Map<Integer, Long> marks() {
        return database
                .urgent()
                .read(sql ->
                        sql.list("SELECT db, up_to FROM db_flush", row -> Map.entry(row.getInt(1), row.getLong(2))))
                .stream()
                .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue));
    }
}
