package dunlin.persistence.jdbc.pages;

import dunlin.persistence.ClusterFormat;
import dunlin.persistence.StorageException;
import dunlin.persistence.database.Database;
import dunlin.persistence.database.Schema;
import dunlin.persistence.database.Sql;
import dunlin.persistence.jdbc.Roster;
import java.sql.SQLException;

/** The one row that says where the cluster's object store is, and the table of the nodes that were started with it. */
public final class ObjectStoreTable {
    private final Database database;

    /**
     * The row.
     *
     * @param location empty if no node has had a store
     * @param active whether pages go there. Once they do, they always will
     * @param counter it is raised before the store's own is, so it is never the lower one
     * @param additions counts the objects that have come into use
     */
    public record State(String location, boolean active, long counter, long additions) {}

    public ObjectStoreTable(Database database) {
        this.database = database;
    }

    public State read() {
        return database.read(sql -> sql.list(
                        "SELECT location, active, counter, additions FROM object_store",
                        row -> new State(row.getString(1), row.getBoolean(2), row.getLong(3), row.getLong(4))))
                .getFirst();
    }

    /** Says that this run of the node has the store. It must precede its joining. */
    public void declare(String folder) {
        database.write(sql -> sql.update(
                "INSERT INTO object_store_user (folder, node) VALUES (?, ?) ON CONFLICT (folder) DO UPDATE SET node = excluded.node",
                folder,
                database.node()));
    }

    /** Changes the location, unless an object has come into use since the state was read. */
    public boolean relocate(State seen, String location) {
        return database.write(sql -> sql.update(
                        "UPDATE object_store SET location = ? WHERE additions = ?", location, seen.additions()))
                == 1;
    }

    /**
     * Has pages go to the store, if every running node has it and no older build can join. It takes turns with the nodes that
     * enter the cluster, so one without the store either is seen here or is refused there.
     */
    public boolean activate() {
        Sql.Work<Boolean> possible = sql -> Schema.format(sql).includes(ClusterFormat.V2)
                && sql.number("SELECT COUNT(*) FROM cluster_node WHERE id = ?", database.node()) == 1
                && sql.number("SELECT COUNT(*) FROM cluster_node WHERE id NOT IN (SELECT node FROM object_store_user)")
                        == 0;
        return database.read(possible)
                && database.write(sql -> {
                    Roster.takeTurn(sql);
                    return possible.run(sql) && sql.update("UPDATE object_store SET active = TRUE") == 1;
                });
    }

    public long raiseCounter() {
        return database.write(sql -> sql.number("UPDATE object_store SET counter = counter + 1 RETURNING counter"));
    }

    /** Whether this node is the one that looks after the store. Two that both think so only repeat each other's work. */
    public boolean isKeeper() {
        return database.read(sql -> sql.number("SELECT MIN(id) FROM cluster_node")) == database.node();
    }

    /** Fails unless the store is still where an object has just been written. */
    static void countAddition(Sql sql, String location) throws SQLException {
        if (sql.update("UPDATE object_store SET additions = additions + 1 WHERE location = ?", location) == 0) {
            throw StorageException.objectStoreAway("the cluster has moved to another", null);
        }
    }
}
