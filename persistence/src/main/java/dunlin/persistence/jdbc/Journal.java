package dunlin.persistence.jdbc;

import dunlin.diskann.Bytes;
import dunlin.persistence.FaultPoint;
import dunlin.persistence.Pools;
import dunlin.persistence.StorageException;
import dunlin.persistence.database.Database;
import dunlin.persistence.database.GroupCommit;
import dunlin.persistence.database.Sql;
import java.sql.SQLException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Predicate;

/**
 * The events of all sets. A commit moves its set's head on from the sequence number before its own, in the same
 * transaction as its row. That fences a second writer however much has been pruned, and any writer of a deleted set.
 * It also requires that this node owns the set's slot.
 */
public final class Journal implements AutoCloseable {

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
        replayWhile(setId, after, upTo, row -> {
            consumer.accept(row);
            return true;
        });
    }

    /** The same, until the consumer declines an event. It gives the sequence number of the last one that was taken. */
    public long replayWhile(long setId, long after, long upTo, Predicate<Row> consumer) {
        long last = after;
        while (last < upTo) {
            List<Row> rows = read(setId, last + 1, upTo);
            if (rows.isEmpty()) {
                throw missing(last + 1);
            }
            for (Row row : rows) {
                if (row.seq() != last + 1) {
                    throw missing(last + 1);
                }
                if (!consumer.test(row)) {
                    return last;
                }
                last++;
            }
        }
        return last;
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
            return new SetRows(sql, commit, seq).write(contexts);
        } catch (StorageException fenced) {
            Receipts.delete(sql, commit.receipts);
            throw fenced;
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
