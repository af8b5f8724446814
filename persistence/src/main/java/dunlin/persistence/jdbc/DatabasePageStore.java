package dunlin.persistence.jdbc;

import static dunlin.persistence.jdbc.DatabaseManifestStore.fenced;

import dunlin.diskann.Bytes;
import dunlin.persistence.FaultPoint;
import dunlin.persistence.checkpoint.Generation;
import dunlin.persistence.checkpoint.PageStore;
import dunlin.persistence.database.Database;
import dunlin.persistence.database.Sql;
import java.util.List;
import java.util.function.Predicate;

/** Keeps each page in a row of {@code checkpoint_page}. A checkpoint's changes are fenced in their own transaction. */
public final class DatabasePageStore implements PageStore {
    private static final int KEYS_AT_ONCE = 16_384;
    private static final int DELETES_AT_ONCE = 256;

    private final Database database;

    public DatabasePageStore(Database database) {
        this.database = database;
    }

    @Override
    public List<Page> read(Generation generation, long first, long last) {
        return database.read(sql -> sql.list(
                "SELECT page, data FROM checkpoint_page WHERE set_id = ? AND generation = ? AND page BETWEEN ? AND ?",
                row -> new Page(row.getLong(1), Bytes.wrap(Sql.bytes(row, 2))),
                generation.setId(),
                generation.number(),
                first,
                last));
    }

    @Override
    public void requireRoom(long bytes) {
        database.requireRoom(bytes);
    }

    @Override
    public void add(Generation generation, List<Page> pages) {
        List<Object[]> rows = pages.stream()
                .map(page -> new Object[] {
                    generation.setId(),
                    generation.number(),
                    page.number(),
                    page.data().array()
                })
                .toList();
        String insert = "INSERT INTO checkpoint_page (set_id, generation, page, data) VALUES (?, ?, ?, ?)";
        database.write(fenced(generation, sql -> sql.batch(insert, rows)));
        FaultPoint.CHECKPOINT_PAGES.reach();
    }

    @Override
    public void copy(Generation from, List<Long> numbers, Generation to) {
        String insert = "INSERT INTO checkpoint_page (set_id, generation, page, data)"
                + " SELECT ?, generation, page, data FROM checkpoint_page WHERE set_id = ? AND generation = ? AND page IN "
                + Sql.listOf(numbers) + " ON CONFLICT DO NOTHING";
        database.requireRoom(0);
        database.write(Branches.fenced(to, sql -> sql.update(insert, to.setId(), from.setId(), from.number())));
    }

    @Override
    public void prune(Generation current, Predicate<PageKey> isReferenced) {
        long setId = current.setId();
        String delete = "DELETE FROM checkpoint_page WHERE set_id = ? AND generation = ? AND page = ?";
        List<PageKey> keys = keysAfter(setId, new PageKey(0, 0));
        while (!keys.isEmpty()) {
            List<Object[]> unused = keys.stream()
                    .filter(isReferenced.negate())
                    .map(key -> new Object[] {setId, key.generation(), key.number()})
                    .toList();
            for (int from = 0; from < unused.size(); from += DELETES_AT_ONCE) {
                List<Object[]> some = unused.subList(from, Math.min(unused.size(), from + DELETES_AT_ONCE));
                database.write(fenced(current, sql -> sql.batch(delete, some)));
                FaultPoint.PRUNE_PAGES.reach();
            }
            keys = keysAfter(setId, keys.getLast());
        }
    }

    @Override
    public void deleteAll(List<Long> setIds) {
        Purge.deleteRows(database, "checkpoint_page", "set_id, generation, page", setIds, DELETES_AT_ONCE);
    }

    private List<PageKey> keysAfter(long setId, PageKey key) {
        return database.read(sql -> sql.list(
                "SELECT generation, page FROM checkpoint_page WHERE set_id = ? AND (generation, page) > (?, ?)"
                        + " ORDER BY generation, page LIMIT " + KEYS_AT_ONCE,
                row -> new PageKey(row.getInt(1), row.getLong(2)),
                setId,
                key.generation(),
                key.number()));
    }
}
