package dunlin.persistence.jdbc;

import dunlin.persistence.ShardKey;
import dunlin.persistence.database.Database;
import java.util.List;
import java.util.Map;

/** Which nodes are to hold a replica of each set. The set's owner decides, and the table outlives it. */
public final class Assignments {
    private static final String LIVE = " FROM set_replica r JOIN vector_set v ON v.id = r.set_id AND NOT v.deleted";

    private final Database database;

    /** A set that a node is to follow, and whether any node owns its slot. */
    public record Duty(Catalog.Entry set, boolean owned) {}

    Assignments(Database database) {
        this.database = database;
    }

    public List<Long> holders(ShardKey key) {
        return database.read(sql -> sql.list(
                "SELECT r.node" + LIVE + " WHERE v.db = ? AND v.name = ?",
                row -> row.getLong(1),
                key.encoded().database(),
                key.encoded().name().array()));
    }

    public List<Duty> dutiesOf(long node) {
        return database.read(sql -> sql.list(
                "SELECT " + Catalog.ENTRY_COLUMNS + ", s.slot IS NOT NULL AS placed" + LIVE
                        + " LEFT JOIN slot_owner s ON s.slot = v.slot WHERE r.node = ?",
                row -> new Duty(Catalog.entry(row), row.getBoolean("placed")),
                node));
    }

    /** The running nodes whose folders have a copy of a set, whether it is in memory or not. */
    public List<Long> withFiles(long setId) {
        return database.read(sql -> sql.list(
                "SELECT n.id FROM set_context c JOIN cluster_node n ON n.folder = c.folder WHERE c.set_id = ?",
                row -> row.getLong(1),
                setId));
    }

    /** For a node that is drained, or has become the owner of these sets. */
    public void resign(long node, List<Long> sets) {
        if (!sets.isEmpty()) {
            List<Object[]> rows =
                    sets.stream().map(set -> new Object[] {node, set}).toList();
            database.write(sql -> sql.batch("DELETE FROM set_replica WHERE node = ? AND set_id = ?", rows));
        }
    }

    /** Replaces the nodes of some sets, given by their ids. */
    public void assign(Map<Long, List<Long>> nodesOfSets) {
        List<Object[]> sets =
                nodesOfSets.keySet().stream().map(set -> new Object[] {set}).toList();
        List<Object[]> rows = nodesOfSets.entrySet().stream()
                .flatMap(set -> set.getValue().stream().map(node -> new Object[] {node, set.getKey()}))
                .toList();
        database.write(sql -> sql.batch("DELETE FROM set_replica WHERE set_id = ?", sets)
                + sql.batch(
                        "INSERT INTO set_replica (node, set_id) SELECT ?, id FROM vector_set"
                                + " WHERE id = ? AND NOT deleted ON CONFLICT DO NOTHING",
                        rows));
    }
}
