package dunlin.persistence.jdbc;

import dunlin.diskann.Bytes;
import dunlin.diskann.Revision;
import dunlin.persistence.FaultPoint;
import dunlin.persistence.Pools;
import dunlin.persistence.SetSettings;
import dunlin.persistence.ShardKey;
import dunlin.persistence.StorageException;
import dunlin.persistence.context.Context;
import dunlin.persistence.database.Database;
import dunlin.persistence.database.GroupCommit;
import dunlin.persistence.database.Sql;
import java.sql.SQLException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/**
 * The events of all sets. A commit moves its set's head on from the sequence number before its own, in the same
 * transaction as its row. That fences a second writer however much has been pruned, and any writer of a deleted set.
 * It also requires that this node owns the set's slot.
 */
public final class Journal implements AutoCloseable {
    /** The database is part of it, so that nothing reaches a restored set under the key that it was staged at. */
    private static final String AT_HEAD = " WHERE id = ? AND db = ? AND head = ? AND NOT deleted";

    private static final long READ_BYTES = 8 << 20;

    private final Database database;
    private final Contexts contexts;
    private final GroupCommit commits;

    public Journal(Database database, Contexts contexts, Pools pools) {
        this.database = database;
        this.contexts = contexts;
        this.commits = new GroupCommit(database, pools.atMost(1));
    }

    /** An event as it is stored. */
    public record Row(long seq, Bytes event) {}

    /** Completes once synced. */
    public CompletableFuture<Void> append(Commit commit, long seq) {
        byte[] event = commit.event();
        return commits.submit(event == null ? 0 : event.length, sql -> append(sql, commit, seq))
                .thenAccept(id -> {
                    commit.resultingSetId = id;
                    if (commit.dropped != null) {
                        database.noteDeletion();
                        FaultPoint.AFTER_DELETE.reach();
                    }
                });
    }

    /**
     * Hands over the events after one sequence number and up to another, a few megabytes at a time.
     *
     * @throws StorageException if one is missing
     */
    public void replay(long setId, long after, long upTo, Consumer<Row> consumer) {
        for (long next = after + 1; next <= upTo; ) {
            List<Row> rows = read(setId, next, upTo);
            if (rows.isEmpty()) {
                throw missing(next);
            }
            for (Row row : rows) {
                if (row.seq() != next) {
                    throw missing(next);
                }
                consumer.accept(row);
                next++;
            }
        }
    }

    @Override
    public void close() {
        commits.close();
    }

    private long append(Sql sql, Commit commit, long seq) throws SQLException {
        if (!Slots.isOwner(database, sql, commit.key.slot(), database.node())
                || !Receipts.insert(sql, commit.receipts)) {
            throw StorageException.fenced();
        }
        try {
            return advance(sql, commit, seq);
        } catch (StorageException fenced) {
            Receipts.delete(sql, commit.receipts);
            throw fenced;
        }
    }

    private long advance(Sql sql, Commit commit, long seq) throws SQLException {
        long id = commit.setId;
        Commit.Unchanged condition = commit.condition;
        if (condition != null && Families.lockEvents(sql, condition.set()) != condition.events()) {
            throw StorageException.fenced();
        }
        Catalog.Entry staged = commit.content instanceof Commit.Adoption adoption ? adoption.staged() : null;
        if (staged != null) {
            lockForAdoption(sql, staged, id);
        }
        if (id != Commit.NO_SET
                && sql.update(
                                "UPDATE vector_set SET head = ?, deleted = ?" + AT_HEAD,
                                seq,
                                commit.dropped != null,
                                id,
                                commit.key.encoded().database(),
                                seq - 1)
                        == 0) {
            throw StorageException.fenced();
        }
        if (commit.dropped != null && commit.dropped.isSplit()) {
            Families.delete(sql, commit.dropped);
        }
        if (staged != null) {
            sql.update(
                    "UPDATE vector_set SET db = ? WHERE id = ?",
                    commit.key.encoded().database(),
                    staged.id());
            return staged.id();
        }
        if (!(commit.content instanceof Commit.Append append)) {
            return Commit.NO_SET;
        }
        Context newContext = append.newContext();
        if (newContext != null) {
            id = sql.number(
                    "INSERT INTO vector_set (db, name, slot, first_seq, head) VALUES (?, ?, ?, ?, ?)"
                            + " ON CONFLICT DO NOTHING RETURNING id",
                    commit.key.encoded().database(),
                    commit.key.encoded().name().array(),
                    commit.key.slot(),
                    seq,
                    seq);
            if (id == Commit.NO_SET) {
                throw StorageException.fenced();
            }
            contexts.record(sql, id, newContext);
        }
        sql.update("INSERT INTO journal (set_id, seq, event) VALUES (?, ?, ?)", id, seq, append.event());
        SetSettings settings = append.settings();
        if (settings != null && !commit.key.isPartition()) {
            outline(sql, commit.key, id, settings, newContext != null);
        }
        return id;
    }

    /** Copies to the table of sets what must be known of a set that is not loaded. */
    private static void outline(Sql sql, ShardKey key, long id, SetSettings settings, boolean isNew)
            throws SQLException {
        if (!isNew || settings.expiresAt() != Revision.NEVER) {
            sql.update("UPDATE vector_set SET expires_at = ? WHERE id = ?", settings.expiresAt(), id);
        }
        if (isNew && settings.partitioning().isSplit()) {
            Families.create(sql, key, id, settings);
        }
    }

    /** Comes before the old set is deleted, since work that is fenced must have changed nothing. */
    private static void lockForAdoption(Sql sql, Catalog.Entry staged, long replacedId) throws SQLException {
        String lock = "UPDATE vector_set SET head = head" + AT_HEAD
                + " AND NOT EXISTS (SELECT 1 FROM vector_set v WHERE NOT v.deleted AND v.db = ? AND v.name = ? AND v.id <> ?)";
        ShardKey key = staged.key();
        if (sql.update(
                        lock,
                        staged.id(),
                        key.encoded().database(),
                        staged.head(),
                        key.set().database(),
                        key.encoded().name().array(),
                        replacedId)
                == 0) {
            throw StorageException.fenced();
        }
    }

    private List<Row> read(long setId, long from, long upTo) {
        String range = " FROM journal WHERE set_id = ? AND seq BETWEEN ? AND ? ORDER BY seq";
        return database.read(sql -> {
            long last = from - 1;
            long bytes = 0;
            for (long length : sql.list(
                    "SELECT LENGTH(event)" + range + " LIMIT 1000", row -> row.getLong(1), setId, from, upTo)) {
                last += bytes < READ_BYTES ? 1 : 0;
                bytes += length;
            }
            return sql.list(
                    "SELECT seq, event" + range,
                    row -> new Row(row.getLong(1), Bytes.wrap(Sql.bytes(row, 2))),
                    setId,
                    from,
                    last);
        });
    }

    private static StorageException missing(long seq) {
        return StorageException.damaged("event " + seq + " is missing from the journal");
    }
}
