package dunlin.persistence.jdbc;

import dunlin.persistence.Partitioning;
import dunlin.persistence.SetKey;
import dunlin.persistence.SetSettings;
import dunlin.persistence.ShardKey;
import dunlin.persistence.database.Sql;
import dunlin.persistence.format.Event;
import java.sql.SQLException;
import java.util.List;

/** The rows of a set's partitions. They come and go in the transaction of their head, so no crash leaves a part of a set. */
final class Families {
    private static final String MEMBERS = " WHERE family <> 0 AND NOT deleted AND family = ?";
    private static final String PARTITIONS = MEMBERS + " AND db / " + SetKey.DATABASES + " = 1";

    private Families() {}

    /** Each partition starts with an event that holds the settings. */
    static void create(Sql sql, ShardKey head, SetSettings settings) throws SQLException {
        Partitioning partitioning = settings.partitioning();
        byte[] first = new Event(settings, List.of()).encode();
        for (ShardKey key : partitioning.shards(head)) {
            long id = sql.number(
                    "INSERT INTO vector_set (db, name, slot, first_seq, head, family) VALUES (?, ?, ?, 1, 1, ?) RETURNING id",
                    key.encoded().database(),
                    key.encoded().name().array(),
                    key.slot(),
                    partitioning.family());
            sql.update("INSERT INTO journal (set_id, seq, event) VALUES (?, 1, ?)", id, first);
        }
    }

    /** Ids rise with the partitions' numbers. */
    static List<Catalog.Entry> shards(Sql sql, Catalog.Entry head) throws SQLException {
        return head.partitioning().isSplit()
                ? Catalog.entries(
                        sql,
                        "id IN (SELECT id FROM vector_set" + PARTITIONS + ") ORDER BY id",
                        head.partitioning().family())
                : Catalog.entries(sql, "id = ?", head.id());
    }

    static void delete(Sql sql, Partitioning set) throws SQLException {
        sql.update("UPDATE vector_set SET deleted = TRUE" + MEMBERS, set.family());
    }

    /** Like {@link #events}, but the answer holds until the transaction ends. */
    static long lockEvents(Sql sql, Partitioning set) throws SQLException {
        sql.update("UPDATE vector_set SET head = head" + PARTITIONS, set.family());
        return events(sql, set);
    }

    static long events(Sql sql, Partitioning set) throws SQLException {
        return sql.number("SELECT SUM(head) FROM vector_set" + PARTITIONS, set.family());
    }

    static boolean isStaged(Sql sql, Partitioning set) throws SQLException {
        return sql.number("SELECT MAX(db) FROM vector_set" + MEMBERS, set.family())
                >= SetKey.MIN_RESTORE * SetKey.DATABASES;
    }
}
