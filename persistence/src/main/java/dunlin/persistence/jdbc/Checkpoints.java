package dunlin.persistence.jdbc;

import dunlin.diskann.Bytes;
import dunlin.persistence.FaultPoint;
import dunlin.persistence.StorageException;
import java.util.List;
import java.util.function.Predicate;

/**
 * The manifests and pages of checkpoints. A page belongs to the generation that wrote it, and later manifests may refer
 * to it. Starting a generation fences the writers of all earlier ones, so nobody prunes by an outdated manifest.
 */
public final class Checkpoints {
    private static final int KEYS_AT_ONCE = 16_384;
    private static final int DELETES_AT_ONCE = 256;

    private final Database database;

    /** Names a page within a set. Its number has the namespace's offset in its upper half. */
    public record PageKey(int generation, long number) {}

    /** A page and its contents. */
    public record Page(long number, Bytes data) {}

    public Checkpoints(Database database) {
        this.database = database;
    }

    /** The generations that have a manifest, newest first. */
    public List<Integer> generations(long setId) {
        return database.read(sql -> sql.list(
                "SELECT generation FROM checkpoint WHERE set_id = ? ORDER BY generation DESC",
                row -> row.getInt(1),
                setId));
    }

    /** Empty bytes if there is none. */
    public Bytes manifest(long setId, int generation) {
        List<Bytes> found = database.read(sql -> sql.list(
                "SELECT manifest FROM checkpoint WHERE set_id = ? AND generation = ?",
                row -> Bytes.wrap(Sql.bytes(row, 1)),
                setId,
                generation));
        return found.isEmpty() ? Bytes.EMPTY : found.getFirst();
    }

    /** The pages that one generation wrote, within a range of numbers. */
    public List<Page> pages(long setId, int generation, long first, long last) {
        return database.read(sql -> sql.list(
                "SELECT page, data FROM checkpoint_page WHERE set_id = ? AND generation = ? AND page BETWEEN ? AND ?",
                row -> new Page(row.getLong(1), Bytes.wrap(Sql.bytes(row, 2))),
                setId,
                generation,
                first,
                last));
    }

    public Writer begin(long setId) {
        long generation = database.write(sql -> sql.number(
                "UPDATE vector_set SET generation = generation + 1 WHERE id = ? AND NOT deleted RETURNING generation",
                setId));
        if (generation == 0) {
            throw StorageException.fenced();
        }
        return new Writer(setId, (int) generation);
    }

    /** Writes one generation. Each step fails as fenced once the set is deleted or a later generation has begun. */
    public final class Writer {
        private final long setId;
        private final int generation;

        private Writer(long setId, int generation) {
            this.setId = setId;
            this.generation = generation;
        }

        public int generation() {
            return generation;
        }

        /** Deletes every checkpoint but one, and whatever unfinished ones left. */
        public void keepOnly(int kept, Predicate<PageKey> isReferenced) {
            fenced(sql -> sql.update("DELETE FROM checkpoint WHERE set_id = ? AND generation <> ?", setId, kept));
            for (List<PageKey> keys = keysAfter(new PageKey(0, 0)); !keys.isEmpty(); keys = keysAfter(keys.getLast())) {
                List<Object[]> unused = keys.stream()
                        .filter(isReferenced.negate())
                        .map(key -> new Object[] {setId, key.generation(), key.number()})
                        .toList();
                for (int from = 0; from < unused.size(); from += DELETES_AT_ONCE) {
                    List<Object[]> some = unused.subList(from, Math.min(unused.size(), from + DELETES_AT_ONCE));
                    fenced(sql -> sql.batch(
                            "DELETE FROM checkpoint_page WHERE set_id = ? AND generation = ? AND page = ?", some));
                    FaultPoint.PRUNE_PAGES.reach();
                }
            }
        }

        /** Deletes the events up to the watermark of the checkpoint that was kept. */
        public void pruneJournal(long watermark) {
            String some = "DELETE FROM journal WHERE set_id = ? AND seq IN"
                    + " (SELECT seq FROM journal WHERE set_id = ? AND seq <= ? ORDER BY seq LIMIT 4)";
            for (boolean more = true; more; FaultPoint.PRUNE_JOURNAL.reach()) {
                more = fenced(sql -> sql.deleteForATurn(some, setId, setId, watermark));
            }
        }

        public void add(List<Page> pages) {
            List<Object[]> rows = pages.stream()
                    .map(page -> new Object[] {
                        setId, generation, page.number(), page.data().array()
                    })
                    .toList();
            fenced(sql -> sql.batch(
                    "INSERT INTO checkpoint_page (set_id, generation, page, data) VALUES (?, ?, ?, ?)", rows));
            FaultPoint.CHECKPOINT_PAGES.reach();
        }

        /**
         * Also fails as fenced if the journal no longer leads on from the watermark. A copy that far behind would
         * otherwise keep its own checkpoint the next time, and prune the only one that is of any use.
         */
        public void finish(byte[] manifest, long watermark) {
            FaultPoint.BEFORE_MANIFEST.reach();
            String insert = "INSERT INTO checkpoint (set_id, generation, manifest)"
                    + " SELECT id, ?, ? FROM vector_set WHERE id = ?"
                    + " AND (head = ? OR EXISTS (SELECT 1 FROM journal WHERE set_id = id AND seq = ?))";
            if (fenced(sql -> sql.update(insert, generation, manifest, setId, watermark, watermark + 1)) == 0) {
                throw StorageException.fenced();
            }
            FaultPoint.AFTER_MANIFEST.reach();
        }

        private List<PageKey> keysAfter(PageKey key) {
            return database.read(sql -> sql.list(
                    "SELECT generation, page FROM checkpoint_page WHERE set_id = ? AND (generation, page) > (?, ?)"
                            + " ORDER BY generation, page LIMIT " + KEYS_AT_ONCE,
                    row -> new PageKey(row.getInt(1), row.getLong(2)),
                    setId,
                    key.generation(),
                    key.number()));
        }

        /** The check comes last, because it locks the row that the set's commits need. */
        private <T> T fenced(Sql.Work<T> work) {
            return database.write(sql -> {
                T result = work.run(sql);
                String check =
                        "UPDATE vector_set SET generation = generation WHERE id = ? AND generation = ? AND NOT deleted";
                if (sql.update(check, setId, generation) == 0) {
                    throw StorageException.fenced();
                }
                return result;
            });
        }
    }
}
