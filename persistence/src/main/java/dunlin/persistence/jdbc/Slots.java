package dunlin.persistence.jdbc;

import dunlin.persistence.database.Database;
import dunlin.persistence.database.Sql;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The placement table: which node owns each slot. A commit locks its slot's row against deletion, so once a slot has
 * passed on, no commit of the owner before is still to come.
 */
public final class Slots {
    /** In place of a node's id. */
    public static final long NOBODY = 0;

    private static final String OWNER = "SELECT node FROM slot_owner WHERE slot = ?";

    private final Database database;

    /**
     * A slot and its nodes.
     *
     * @param pinnedTo negative if that node is not running
     * @param replica one of the nodes that follow its sets
     */
    public record Usage(int slot, boolean hasSets, long owner, long pinnedTo, long replica) {}

    Slots(Database database) {
        this.database = database;
    }

    /** Takes a slot that is free, and tells whether the node has it. */
    public boolean claim(int slot, long node) {
        return database.write(sql -> {
            sql.update(
                    "INSERT INTO slot_owner (slot, node) SELECT ?, id FROM cluster_node WHERE id = ? AND NOT deposed"
                            + database.keepRows() + " ON CONFLICT DO NOTHING",
                    slot,
                    node);
            return isOwner(database, sql, slot, node);
        });
    }

    public void release(int slot, long node) {
        database.write(sql -> sql.update("DELETE FROM slot_owner WHERE slot = ? AND node = ?", slot, node));
    }

    public Optional<Long> owner(int slot) {
        return database.read(sql -> nodes(sql, slot, OWNER)).stream().findFirst();
    }

    /** The nodes that a slot must go to, best first: the target of its cutover, and its owner. */
    public List<Long> claimants(int slot) {
        return database.read(sql -> nodes(
                sql, slot, "SELECT target FROM migration WHERE slot = ? AND active AND state = 'CUTTING_OVER'", OWNER));
    }

    /** The nodes that a slot should go to, best first: the pinned one, those with replicas, those with local files. */
    public List<Long> warmest(int slot) {
        String mostSets = " JOIN vector_set v ON v.id = set_id WHERE v.slot = ? AND NOT v.deleted"
                + " GROUP BY 1 ORDER BY COUNT(*) DESC, 1";
        return database.read(sql -> nodes(
                sql,
                slot,
                "SELECT n.id FROM slot_pin p JOIN cluster_node n ON n.name = p.node WHERE p.slot = ?",
                "SELECT node FROM set_replica" + mostSets,
                "SELECT n.id FROM set_context c JOIN cluster_node n ON n.folder = c.folder" + mostSets));
    }

    /** The slots that a slot should keep away from, since they have partitions of the same sets. */
    public List<Integer> siblings(int slot) {
        return database.read(sql -> Families.siblingSlots(sql, slot));
    }

    /** Every slot that has an owner or a set. */
    public List<Usage> census() {
        return database.read(sql -> {
            Map<Integer, Long> owners = nodeOfEach(sql, "SELECT slot, node FROM slot_owner");
            Map<Integer, Long> pins = nodeOfEach(
                    sql,
                    "SELECT p.slot, COALESCE(n.id, -1) FROM slot_pin p LEFT JOIN cluster_node n ON n.name = p.node");
            Map<Integer, Long> replicas = nodeOfEach(
                    sql,
                    "SELECT v.slot, MIN(r.node) FROM set_replica r JOIN vector_set v ON v.id = r.set_id GROUP BY 1");
            Set<Integer> filled = Set.copyOf(
                    sql.list("SELECT DISTINCT slot FROM vector_set WHERE NOT deleted", row -> row.getInt(1)));
            return Stream.concat(owners.keySet().stream(), filled.stream())
                    .distinct()
                    .sorted()
                    .map(slot -> new Usage(
                            slot,
                            filled.contains(slot),
                            owners.getOrDefault(slot, NOBODY),
                            pins.getOrDefault(slot, NOBODY),
                            replicas.getOrDefault(slot, NOBODY)))
                    .toList();
        });
    }

    private static Map<Integer, Long> nodeOfEach(Sql sql, String query) throws SQLException {
        return sql.list(query, row -> Map.entry(row.getInt(1), row.getLong(2))).stream()
                .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue));
    }

    private static List<Long> nodes(Sql sql, int slot, String... queries) throws SQLException {
        List<Long> nodes = new ArrayList<>();
        for (String query : queries) {
            nodes.addAll(sql.list(query, row -> row.getLong(1), slot));
        }
        return nodes;
    }

    /** The answer holds until the transaction ends. */
    static boolean isOwner(Database database, Sql sql, int slot, long node) throws SQLException {
        return sql.number("SELECT 1 FROM slot_owner WHERE slot = ? AND node = ?" + database.keepRows(), slot, node)
                == 1;
    }
}
