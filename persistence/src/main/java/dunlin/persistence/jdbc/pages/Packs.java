package dunlin.persistence.jdbc.pages;

import static dunlin.persistence.jdbc.DatabaseManifestStore.fenced;

import dunlin.diskann.Bytes;
import dunlin.persistence.FaultPoint;
import dunlin.persistence.StorageException;
import dunlin.persistence.checkpoint.Generation;
import dunlin.persistence.database.Database;
import dunlin.persistence.database.Sql;
import dunlin.persistence.format.Pack;
import dunlin.persistence.format.PageKey;
import dunlin.persistence.jdbc.Branches;
import java.sql.SQLException;
import java.util.List;
import java.util.function.Consumer;

/** The table that says in which objects a set's pages are. Each row is one user of a {@link StoredObjects stored object}. */
public final class Packs {
    private static final int AT_ONCE = 32;

    private final Database database;
    private final String location;

    /** @param location where this node writes objects */
    public Packs(Database database, String location) {
        this.database = database;
        this.location = location;
    }

    /** Those that may have a page with a number in this range, ends included. */
    public List<Pack> covering(long setId, long first, long last) {
        return database.read(sql -> select(sql, " AND first_page <= ? AND last_page >= ?", setId, last, first));
    }

    /** Goes through a set's packs in the order of their first pages. The action may change them. */
    public void forEach(long setId, Consumer<Pack> action) {
        for (List<Pack> some = after(setId, -1, "");
                !some.isEmpty();
                some = after(setId, some.getLast().firstPage(), some.getLast().object())) {
            some.forEach(action);
        }
    }

    /** For a checkpoint: takes objects that were just written into use, and lets go of others. */
    public void replace(Generation current, List<Pack> removed, List<Pack> added) {
        database.write(fenced(current, sql -> {
            remove(sql, current.setId(), removed.stream().map(Pack::object).toList());
            return addNew(sql, current.setId(), added);
        }));
    }

    /** Puts objects that were just written in place of the rows of their pages. It fails as fenced if one of those has gone. */
    public void replaceRows(long setId, List<Pack> added) {
        List<PageKey> keys = added.stream()
                .flatMap(pack -> pack.entries().stream())
                .map(Pack.Entry::key)
                .toList();
        database.write(sql -> {
            if (DatabasePageStore.delete(sql, setId, keys) != keys.size()) {
                throw StorageException.fenced();
            }
            return addNew(sql, setId, added);
        });
    }

    /** Gives a branch some pages of an object that is in use. */
    public void share(Pack pack, Generation branch) {
        database.write(Branches.fenced(branch, sql -> {
            List<Pack> earlier = select(sql, " AND object = ?", branch.setId(), pack.object());
            if (earlier.isEmpty()) {
                StoredObjects.use(sql, pack.object());
            }
            return store(sql, branch.setId(), earlier.stream().reduce(pack, Pack::plus));
        }));
    }

    public void deleteAll(List<Long> setIds) {
        String anySet = "SELECT MIN(set_id) FROM page_pack WHERE set_id IN " + Sql.listOf(setIds);
        String some = "SELECT object FROM page_pack WHERE set_id = ? LIMIT " + AT_ONCE;
        for (long next; (next = database.read(sql -> sql.number(anySet))) != 0; FaultPoint.CLEANUP_ROWS.reach()) {
            long setId = next;
            database.write(sql -> remove(sql, setId, sql.list(some, row -> row.getString(1), setId)));
        }
    }

    private List<Pack> after(long setId, long firstPage, String object) {
        return database.read(sql -> select(
                sql,
                " AND (first_page, object) > (?, ?) ORDER BY first_page, object LIMIT " + AT_ONCE,
                setId,
                firstPage,
                object));
    }

    private int addNew(Sql sql, long setId, List<Pack> added) throws SQLException {
        for (Pack pack : added) {
            StoredObjects.use(sql, pack.object());
            store(sql, setId, pack);
        }
        if (!added.isEmpty()) {
            ObjectStoreTable.countAddition(sql, location);
        }
        return added.size();
    }

    /** In the order of their names, so that two sets which share them cannot deadlock. */
    private static int remove(Sql sql, long setId, List<String> objects) throws SQLException {
        for (String object : objects.stream().sorted().toList()) {
            if (sql.update("DELETE FROM page_pack WHERE set_id = ? AND object = ?", setId, object) == 1) {
                StoredObjects.release(sql, object);
            }
        }
        return objects.size();
    }

    private static int store(Sql sql, long setId, Pack pack) throws SQLException {
        return sql.update(
                "INSERT INTO page_pack (set_id, object, first_page, last_page, directory) VALUES (?, ?, ?, ?, ?)"
                        + " ON CONFLICT (set_id, object) DO UPDATE SET first_page = excluded.first_page,"
                        + " last_page = excluded.last_page, directory = excluded.directory",
                setId,
                pack.object(),
                pack.firstPage(),
                pack.lastPage(),
                pack.encode());
    }

    private static List<Pack> select(Sql sql, String condition, Object... parameters) throws SQLException {
        return sql.list(
                "SELECT object, directory FROM page_pack WHERE set_id = ?" + condition,
                row -> Pack.decode(row.getString(1), Bytes.wrap(Sql.bytes(row, 2))),
                parameters);
    }
}
