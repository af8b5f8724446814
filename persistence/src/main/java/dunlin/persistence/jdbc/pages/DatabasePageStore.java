package dunlin.persistence.jdbc.pages;

import static dunlin.persistence.jdbc.DatabaseManifestStore.fenced;

import dunlin.diskann.Bytes;
import dunlin.persistence.FaultPoint;
import dunlin.persistence.checkpoint.Generation;
import dunlin.persistence.checkpoint.PageStore;
import dunlin.persistence.database.Database;
import dunlin.persistence.database.Sql;
import dunlin.persistence.format.PageKey;
import dunlin.persistence.jdbc.Branches;
import dunlin.persistence.jdbc.Purge;
import java.sql.SQLException;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/** Keeps each page in a row of {@code checkpoint_page}. A checkpoint's changes are fenced in their own transaction. */
public final class DatabasePageStore implements PageStore {
    private static final int KEYS_AT_ONCE = 16_384;
    private static final int DELETES_AT_ONCE = 256;
    private static final String OF_GENERATION = " FROM checkpoint_page WHERE set_id = ? AND generation = ?";

    private final Database database;

    public DatabasePageStore(Database database) {
        this.database = database;
    }

    @Override
    public boolean isApart() {
        return false;
    }

    @Override
    public Map<PageKey, Bytes> read(long setId, List<PageKey> keys) {
        Map<PageKey, Bytes> pages = new HashMap<>();
        numbersByGeneration(keys)
                .forEach((generation, numbers) -> pages.putAll(select(
                        OF_GENERATION + " AND page BETWEEN ? AND ?",
                        setId,
                        generation,
                        numbers.getFirst(),
                        numbers.getLast())));
        return pages;
    }

    @Override
    public void requireRoom(long bytes) {
        database.requireRoom(bytes);
    }

    @Override
    public void add(Generation generation, Map<PageKey, Bytes> pages) {
        List<Object[]> rows = pages.entrySet().stream()
                .map(page -> new Object[] {
                    generation.setId(),
                    page.getKey().generation(),
                    page.getKey().number(),
                    page.getValue().array()
                })
                .toList();
        String insert = "INSERT INTO checkpoint_page (set_id, generation, page, data) VALUES (?, ?, ?, ?)";
        database.write(fenced(generation, sql -> sql.batch(insert, rows)));
        FaultPoint.CHECKPOINT_PAGES.reach();
    }

    @Override
    public boolean copy(long setId, List<PageKey> keys, Generation to) {
        numbersByGeneration(keys).forEach((generation, numbers) -> {
            String insert =
                    "INSERT INTO checkpoint_page (set_id, generation, page, data) SELECT ?, generation, page, data"
                            + OF_GENERATION + " AND page IN " + Sql.listOf(numbers) + " ON CONFLICT DO NOTHING";
            database.requireRoom(0);
            database.write(Branches.fenced(to, sql -> sql.update(insert, to.setId(), setId, generation)));
        });
        return true;
    }

    @Override
    public void prune(Generation current, Predicate<PageKey> isReferenced) {
        long setId = current.setId();
        List<PageKey> keys = keysAfter(setId, new PageKey(0, 0));
        while (!keys.isEmpty()) {
            List<PageKey> unused = keys.stream().filter(isReferenced.negate()).toList();
            for (int from = 0; from < unused.size(); from += DELETES_AT_ONCE) {
                List<PageKey> some = unused.subList(from, Math.min(unused.size(), from + DELETES_AT_ONCE));
                database.write(fenced(current, sql -> delete(sql, setId, some)));
                FaultPoint.PRUNE_PAGES.reach();
            }
            keys = keysAfter(setId, keys.getLast());
        }
    }

    @Override
    public void deleteAll(List<Long> setIds) {
        Purge.deleteRows(database, "checkpoint_page", "set_id, generation, page", setIds, DELETES_AT_ONCE);
    }

    public boolean hasPages(long setId) {
        return database.read(sql -> sql.number("SELECT 1 FROM checkpoint_page WHERE set_id = ? LIMIT 1", setId)) > 0;
    }

    /** The lowest id of a set that has pages here, or 0. */
    public long firstSet() {
        return database.read(sql -> sql.number("SELECT MIN(set_id) FROM checkpoint_page"));
    }

    public Map<PageKey, Bytes> firstPages(long setId, int count) {
        return select(" FROM checkpoint_page WHERE set_id = ? ORDER BY generation, page LIMIT " + count, setId);
    }

    /** Tells how many of them were there. */
    static int delete(Sql sql, long setId, Collection<PageKey> keys) throws SQLException {
        int deleted = 0;
        for (Map.Entry<Integer, List<Long>> some : numbersByGeneration(keys).entrySet()) {
            deleted += sql.update(
                    "DELETE" + OF_GENERATION + " AND page IN " + Sql.listOf(some.getValue()), setId, some.getKey());
        }
        return deleted;
    }

    private Map<PageKey, Bytes> select(String rows, Object... parameters) {
        return database
                .read(sql -> sql.list(
                        "SELECT generation, page, data" + rows,
                        row -> Map.entry(new PageKey(row.getInt(1), row.getLong(2)), Bytes.wrap(Sql.bytes(row, 3))),
                        parameters))
                .stream()
                .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue));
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

    private static Map<Integer, List<Long>> numbersByGeneration(Collection<PageKey> keys) {
        return keys.stream()
                .collect(Collectors.groupingBy(
                        PageKey::generation, TreeMap::new, Collectors.mapping(PageKey::number, Collectors.toList())));
    }
}
