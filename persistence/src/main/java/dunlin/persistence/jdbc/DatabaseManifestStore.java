package dunlin.persistence.jdbc;

import dunlin.diskann.Bytes;
import dunlin.persistence.FaultPoint;
import dunlin.persistence.StorageException;
import dunlin.persistence.checkpoint.Generation;
import dunlin.persistence.checkpoint.ManifestStore;
import dunlin.persistence.checkpoint.Retention;
import dunlin.persistence.database.Database;
import dunlin.persistence.database.Sql;
import java.time.Duration;
import java.util.List;

/** Keeps manifests in the table {@code checkpoint}. The fence is the generation in the set's own row. */
public final class DatabaseManifestStore implements ManifestStore {
    private static final String ENDED = "(expires_at < ? OR node NOT IN (SELECT id FROM cluster_node))";

    private final Database database;

    public DatabaseManifestStore(Database database) {
        this.database = database;
    }

    @Override
    public List<Integer> generations(long setId) {
        return database.read(sql -> sql.list(
                "SELECT generation FROM checkpoint WHERE set_id = ? ORDER BY generation DESC",
                row -> row.getInt(1),
                setId));
    }

    @Override
    public Bytes read(Generation generation) {
        List<Bytes> found = database.read(sql -> sql.list(
                "SELECT manifest FROM checkpoint WHERE set_id = ? AND generation = ?",
                row -> Bytes.wrap(Sql.bytes(row, 1)),
                generation.setId(),
                generation.number()));
        return found.isEmpty() ? Bytes.EMPTY : found.getFirst();
    }

    @Override
    public Generation begin(long setId) {
        long number = database.write(sql -> sql.number(
                "UPDATE vector_set SET generation = generation + 1 WHERE id = ? AND NOT deleted RETURNING generation",
                setId));
        if (number == 0) {
            throw StorageException.fenced();
        }
        return new Generation(setId, (int) number);
    }

    @Override
    public Retention retention(long setId) {
        String loads = "SELECT COUNT(*) FROM checkpoint_load WHERE set_id = ? AND NOT " + ENDED;
        return database.read(sql -> History.retention(
                sql, setId, sql.number(loads, setId, System.currentTimeMillis()) > 0 ? 0 : Jobs.heldAfter(sql, setId)));
    }

    @Override
    public void hold(long setId, Duration term) {
        long now = System.currentTimeMillis();
        String insert = "INSERT INTO checkpoint_load (set_id, node, expires_at) VALUES (?, ?, ?)"
                + " ON CONFLICT (set_id, node) DO UPDATE SET expires_at = excluded.expires_at";
        database.write(sql -> term.isZero()
                ? sql.update(
                        "DELETE FROM checkpoint_load WHERE (set_id = ? AND node = ?) OR " + ENDED,
                        setId,
                        database.node(),
                        now)
                : sql.update(insert, setId, database.node(), now + term.toMillis()));
    }

    @Override
    public void keepOnly(Generation current, List<Integer> kept) {
        String others = "DELETE FROM checkpoint WHERE set_id = ? AND generation NOT IN " + Sql.listOf(kept);
        database.write(fenced(current, sql -> sql.update(others, current.setId())));
    }

    @Override
    public void pruneJournal(Generation current, long watermark) {
        long setId = current.setId();
        String some = "DELETE FROM journal WHERE set_id = ? AND seq IN"
                + " (SELECT seq FROM journal WHERE set_id = ? AND seq <= ? ORDER BY seq LIMIT 4)";
        for (boolean more = true; more; FaultPoint.PRUNE_JOURNAL.reach()) {
            more = database.write(fenced(current, sql -> sql.deleteForATurn(some, setId, setId, watermark)));
        }
    }

    @Override
    public void finish(Generation current, byte[] manifest, long watermark) {
        FaultPoint.BEFORE_MANIFEST.reach();
        String insert = "INSERT INTO checkpoint (set_id, generation, manifest)"
                + " SELECT id, ?, ? FROM vector_set WHERE id = ?"
                + " AND (head = ? OR EXISTS (SELECT 1 FROM journal WHERE set_id = id AND seq = ?))";
        int inserted = database.write(fenced(
                current,
                sql -> sql.update(insert, current.number(), manifest, current.setId(), watermark, watermark + 1)));
        if (inserted == 0) {
            throw StorageException.fenced();
        }
        FaultPoint.AFTER_MANIFEST.reach();
    }

    /**
     * Makes work fail as fenced unless the generation is still the set's latest. The check comes last, because it locks
     * the row that the set's commits need.
     */
    public static <T> Sql.Work<T> fenced(Generation current, Sql.Work<T> work) {
        String check = "UPDATE vector_set SET generation = generation WHERE id = ? AND generation = ? AND NOT deleted";
        return sql -> {
            T result = work.run(sql);
            if (sql.update(check, current.setId(), current.number()) == 0) {
                throw StorageException.fenced();
            }
            return result;
        };
    }
}
