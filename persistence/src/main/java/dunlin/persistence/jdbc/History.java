package dunlin.persistence.jdbc;

import dunlin.diskann.Bytes;
import dunlin.persistence.Micros;
import dunlin.persistence.SetKey;
import dunlin.persistence.checkpoint.Retention;
import dunlin.persistence.database.Database;
import dunlin.persistence.database.Sql;
import java.sql.SQLException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * Which shards held the sets that keep their past, and when. A <em>tenure</em> is the time for which a name stood for the
 * same shards, and has a row for each. While a row is here, its shard is not purged, and keeps the checkpoints and events
 * that the tenure needs. The tenures of a set share a <em>lineage</em> through its renames and rebuilds. All times are in
 * {@link Micros}.
 */
public final class History {
    static final long NO_LINEAGE = 0;

    private static final String OPEN = " WHERE db = ? AND name = ? AND ended = 0";
    private static final String SPAN = "seconds * " + Micros.PER_SECOND;
    private static final String TOO_OLD = " FROM set_history WHERE ended <> 0 AND ended + " + SPAN + " < ?";

    private final Database database;

    /**
     * A tenure.
     *
     * @param oldest the first moment that it can still give
     * @param ended 0 while it lasts
     * @param shards their ids, in the order of the partitions
     */
    public record Tenure(SetKey name, long oldest, long ended, List<Long> shards) {
        public boolean covers(long time) {
            return oldest <= time && (ended == 0 || time < ended);
        }
    }

    private record Row(SetKey name, long setId, long began, long oldest, long ended) {}

    History(Database database) {
        this.database = database;
    }

    /** The tenures of a name, newest first, and then those that its latest set had under other names. */
    public List<Tenure> of(SetKey name) {
        return database.read(sql -> {
            Object[] key = {name.database(), name.name().array()};
            long lineage = sql.number(
                    "SELECT lineage FROM set_history WHERE db = ? AND name = ? ORDER BY began DESC LIMIT 1", key);
            return Stream.concat(
                            tenures(sql, "db = ? AND name = ?", key).stream(),
                            tenures(sql, "lineage = ?", lineage).stream())
                    .distinct()
                    .toList();
        });
    }

    /** Begins a tenure, if the set with this head keeps its past. */
    static void begin(Sql sql, long headId, long lineage) throws SQLException {
        long seconds = sql.number("SELECT history_seconds FROM vector_set WHERE id = ?", headId);
        if (seconds == 0) {
            return;
        }
        Catalog.Entry head = Catalog.entries(sql, "id = ?", headId).getFirst();
        SetKey name = head.key().set();
        // A tenure follows the one before it without a gap.
        long before = sql.number("SELECT MAX(ended) FROM set_history WHERE lineage = ?", lineage);
        long began = before == 0 ? Micros.now() : before;
        for (Catalog.Entry shard : Families.shards(sql, head)) {
            sql.update(
                    "INSERT INTO set_history (set_id, began, oldest, seconds, db, name, lineage) VALUES (?, ?, ?, ?, ?, ?, ?)",
                    shard.id(),
                    began,
                    began,
                    seconds,
                    name.database(),
                    name.name().array(),
                    lineage == NO_LINEAGE ? headId : lineage);
        }
    }

    /** Ends the tenure of a name, if it has one, and gives its lineage. A tenure is never empty, whatever the clocks say. */
    static long end(Sql sql, SetKey name, long now) throws SQLException {
        return sql.number(
                "UPDATE set_history SET ended = CASE WHEN began < ? THEN ? ELSE began + 1 END" + OPEN
                        + " RETURNING lineage",
                now,
                now,
                name.database(),
                name.name().array());
    }

    static void endAll(Sql sql, int firstDatabase, int lastDatabase) throws SQLException {
        sql.update(
                "UPDATE set_history SET ended = ? WHERE ended = 0 AND db BETWEEN ? AND ?",
                Micros.now(),
                firstDatabase,
                lastDatabase);
    }

    /** A longer history starts where the shorter one did, since what came before may be pruned. */
    static void resize(Sql sql, long headId, SetKey name, long seconds) throws SQLException {
        long lineage = sql.number(
                "SELECT lineage FROM set_history" + OPEN,
                name.database(),
                name.name().array());
        if (lineage == NO_LINEAGE) {
            begin(sql, headId, NO_LINEAGE);
        } else if (seconds == 0) {
            sql.update("DELETE FROM set_history WHERE lineage = ?", lineage);
            // It is also the only way to erase the past of a set that had this name, and is gone.
            sql.update(
                    "DELETE FROM set_history WHERE lineage IN (SELECT lineage FROM set_history WHERE db = ? AND name = ?)"
                            + " AND lineage NOT IN (SELECT lineage FROM set_history WHERE ended = 0)",
                    name.database(),
                    name.name().array());
        } else {
            long now = Micros.now();
            sql.update(
                    "UPDATE set_history SET oldest = ? - " + SPAN + " WHERE lineage = ? AND oldest < ? - " + SPAN,
                    now,
                    lineage,
                    now);
            sql.update("UPDATE set_history SET seconds = ? WHERE lineage = ?", seconds, lineage);
        }
    }

    static Retention retention(Sql sql, long setId, long heldAfter) throws SQLException {
        long span = sql.number("SELECT MAX(" + SPAN + ") FROM set_history WHERE set_id = ?", setId);
        LongStream oldest = span == 0
                ? LongStream.empty()
                : tenures(sql, "set_id = ?", setId).stream().mapToLong(Tenure::oldest);
        return new Retention(oldest.min().orElse(Retention.NONE.since()), span, heldAfter);
    }

    /** Forgets the tenures that ended longer ago than their sets keep their past. */
    static void expire(Database database) {
        long now = Micros.now();
        if (database.read(sql -> sql.number("SELECT COUNT(*)" + TOO_OLD, now)) > 0) {
            database.write(sql -> sql.update("DELETE" + TOO_OLD, now));
        }
    }

    private static List<Tenure> tenures(Sql sql, String condition, Object... values) throws SQLException {
        long now = Micros.now();
        List<Row> rows = sql.list(
                "SELECT set_id, began, oldest, ended, " + SPAN + ", db, name FROM set_history WHERE " + condition
                        + " ORDER BY began DESC, set_id",
                row -> new Row(
                        new SetKey(row.getInt(6), Bytes.wrap(row.getBytes(7))),
                        row.getLong(1),
                        row.getLong(2),
                        Math.max(row.getLong(3), now - row.getLong(5)),
                        row.getLong(4)),
                values);
        return rows.stream()
                .collect(Collectors.groupingBy(Row::began, LinkedHashMap::new, Collectors.toList()))
                .values()
                .stream()
                .map(shards -> new Tenure(
                        shards.getFirst().name(),
                        shards.getFirst().oldest(),
                        shards.getFirst().ended(),
                        shards.stream().map(Row::setId).toList()))
                .toList();
    }
}
