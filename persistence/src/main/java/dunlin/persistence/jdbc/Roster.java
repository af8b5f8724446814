package dunlin.persistence.jdbc;

import dunlin.persistence.StartFailure;
import dunlin.persistence.database.Database;
import dunlin.persistence.database.Sql;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.Collection;
import java.util.List;

/**
 * The table of running nodes. A node has a new id each time it starts, and may own slots only while it has a row.
 */
public final class Roster {
    private static final String IN_GOOD_STANDING = "SELECT COUNT(*) FROM cluster_node WHERE id = ? AND NOT deposed";

    private final Database database;

    /**
     * What a node says of itself when it starts.
     *
     * @param member its uid in the Pekko cluster
     * @param address and the seeds, as HOST:PORT
     * @param folderLock the same for two nodes only if the later one could not have started while the earlier ran
     */
    public record Identity(
            long id,
            long member,
            String name,
            String address,
            List<String> seeds,
            String folder,
            String folderLock,
            String version) {}

    /** What a node reports with each beat. */
    public record Load(int slots, int loadedSets, long memoryBytes, long memoryBudget) {}

    /**
     * A row.
     *
     * @param deposed it has lost its place, and keeps its slots only until it is known to have stopped
     * @param draining an operator wants it empty
     * @param stopping it is handing its slots over before it exits
     */
    public record Entry(Identity node, long beat, boolean deposed, boolean draining, boolean stopping, Load load) {}

    Roster(Database database) {
        this.database = database;
    }

    /** Tells this database from any other but its copies. */
    public String databaseId() {
        return database.read(sql -> sql.list("SELECT id FROM cluster_identity", row -> row.getString(1)))
                .getFirst();
    }

    public List<Entry> read() {
        return database.urgent().read(Roster::read);
    }

    static List<Entry> read(Sql sql) throws SQLException {
        return sql.list(
                "SELECT *, folder IN (SELECT folder FROM drained_folder) AS draining FROM cluster_node ORDER BY name",
                Roster::entry);
    }

    /** Enters the first node of a cluster, and fails if there is any other. */
    public boolean found(Identity node) {
        return enter(node, sql -> sql.number("SELECT COUNT(*) FROM cluster_node") == 0);
    }

    /** Enters a node, and fails if its name is taken or the member that it is about to join has lost its place. */
    public boolean join(Identity node, long member) {
        return enter(node, sql -> sql.number(IN_GOOD_STANDING, member) == 1);
    }

    /**
     * Shows that a node is alive.
     *
     * @param settled the lowest number of a batch that it may still send
     * @return the number of this beat, or 0 if the node has lost its place
     */
    public long beat(long node, Load load, long settled) {
        return database.urgent()
                .write(sql -> sql.number(
                        "UPDATE cluster_node SET beat = beat + 1, settled = ?, slots = ?, loaded_sets = ?, memory_bytes = ?,"
                                + " memory_budget = ? WHERE id = ? AND NOT deposed RETURNING beat",
                        settled,
                        load.slots(),
                        load.loadedSets(),
                        load.memoryBytes(),
                        load.memoryBudget(),
                        node));
    }

    public void markStopping(long node) {
        database.write(sql -> sql.update("UPDATE cluster_node SET stopping = TRUE WHERE id = ?", node));
    }

    /** Ends the beats of some nodes, unless the one that asks was deposed first. */
    public boolean depose(long asking, Collection<Long> nodes) {
        if (database.urgent().read(sql -> sql.number(IN_GOOD_STANDING, asking)) == 0) {
            return false;
        }
        nodes.forEach(database::disconnect);
        return database.urgent().write(sql -> {
            takeTurn(sql);
            if (sql.number(IN_GOOD_STANDING, asking) == 0) {
                return false;
            }
            for (long node : nodes) {
                sql.update("UPDATE cluster_node SET deposed = TRUE WHERE id = ?", node);
            }
            return true;
        });
    }

    /** Frees all that another node held, unless it has beaten since this row was read. */
    public boolean expel(Entry entry) {
        database.disconnect(entry.node().id());
        return database.urgent().write(sql -> {
            boolean removed = remove(sql, entry.node().id(), entry.beat());
            if (removed) {
                ExpectedNodes.markLost(sql, entry.node());
            }
            return removed;
        });
    }

    /** Frees all that this node held. It must have stopped serving. */
    public void leave(long node) {
        database.write(sql -> remove(sql, node, Long.MAX_VALUE));
    }

    private static boolean remove(Sql sql, long node, long lastBeat) throws SQLException {
        if (sql.update("DELETE FROM cluster_node WHERE id = ? AND beat <= ?", node, lastBeat) == 0) {
            return false;
        }
        sql.update("DELETE FROM slot_owner WHERE node = ?", node);
        sql.update("DELETE FROM set_replica WHERE node NOT IN (SELECT id FROM cluster_node)");
        sql.update("DELETE FROM batch_receipt WHERE sender NOT IN (SELECT id FROM cluster_node)");
        return true;
    }

    private boolean enter(Identity node, Sql.Work<Boolean> allowed) {
        return database.write(sql -> {
            takeTurn(sql);
            if (!allowed.run(sql) || sql.number("SELECT COUNT(*) FROM cluster_node WHERE name = ?", node.name()) > 0) {
                return false;
            }
            requireObjectStore(sql, node);
            Formats.declare(sql, node);
            sql.update(
                    "INSERT INTO cluster_node (id, member, name, address, seeds, folder, folder_lock, version)"
                            + " VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
                    node.id(),
                    node.member(),
                    node.name(),
                    node.address(),
                    String.join(",", node.seeds()),
                    node.folder(),
                    node.folderLock(),
                    node.version());
            return true;
        });
    }

    /** The one row of this table serves as the lock for changes of membership and of the format. */
    public static void takeTurn(Sql sql) throws SQLException {
        sql.update("UPDATE cluster_identity SET id = id");
    }

    /** A node that was started without the cluster's object store could not load a set. */
    private static void requireObjectStore(Sql sql, Identity node) throws SQLException {
        List<String> missed = sql.list(
                "SELECT location FROM object_store WHERE active AND NOT EXISTS (SELECT 1 FROM object_store_user WHERE node = ?)",
                row -> row.getString(1),
                node.id());
        if (!missed.isEmpty()) {
            throw new StartFailure("the cluster keeps its checkpoints in an object store; start with --object-store "
                    + missed.getFirst());
        }
    }

    private static Entry entry(ResultSet row) throws SQLException {
        String seeds = row.getString("seeds");
        return new Entry(
                new Identity(
                        row.getLong("id"),
                        row.getLong("member"),
                        row.getString("name"),
                        row.getString("address"),
                        seeds.isEmpty() ? List.of() : List.of(seeds.split(",", -1)),
                        row.getString("folder"),
                        row.getString("folder_lock"),
                        row.getString("version")),
                row.getLong("beat"),
                row.getBoolean("deposed"),
                row.getBoolean("draining"),
                row.getBoolean("stopping"),
                new Load(
                        row.getInt("slots"),
                        row.getInt("loaded_sets"),
                        row.getLong("memory_bytes"),
                        row.getLong("memory_budget")));
    }
}
