package dunlin.persistence.jdbc;

import dunlin.persistence.database.Database;
import dunlin.persistence.database.Sql;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;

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
     * A slot, its sets and its nodes.
     *
     * @param bytes about the size of its sets' checkpoints
     * @param pinnedTo negative if that node is not running
     * @param families of the partitions in it
     * @param copies for each running node, how much of the slot it has. A replica counts for more than files alone
     */
    public record Usage(
            int slot,
            boolean hasSets,
            long bytes,
            long owner,
            long pinnedTo,
            List<Long> families,
            Map<Long, Long> copies) {
        /** A slot that nothing is known of. */
        public static Usage blank(int slot) {
            return new Usage(slot, false, 0, NOBODY, NOBODY, List.of(), Map.of());
        }

        public Usage withOwner(long node) {
            return new Usage(slot, hasSets, bytes, node, pinnedTo, families, copies);
        }

        public long warmth(long node) {
            return copies.getOrDefault(node, 0L);
        }
    }

    Slots(Database database) {
        this.database = database;
    }

    /** Takes those of some slots that are free, and gives all of them that the node now has. */
    public List<Integer> claim(Collection<Integer> slots, long node) {
        // In order, so that two nodes that want the same slots do not deadlock.
        List<Integer> wanted = slots.stream().sorted().toList();
        String rows = wanted.stream().map(slot -> "(" + slot + ")").collect(Collectors.joining(","));
        return database.write(sql -> {
            if (sql.number("SELECT 1 FROM cluster_node WHERE id = ? AND NOT deposed" + database.keepRows(), node)
                    == 1) {
                sql.update(
                        "INSERT INTO slot_owner (slot, node) SELECT column1, ? FROM (VALUES " + rows
                                + ") AS wanted WHERE TRUE ON CONFLICT DO NOTHING",
                        node);
            }
            return sql.list(
                    "SELECT slot FROM slot_owner WHERE node = ? AND slot IN (VALUES " + rows + ")",
                    row -> row.getInt(1),
                    node);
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

    /** Whether a slot has neither a set nor a pin, so that any node is as good for it as another. */
    public boolean isBlank(int slot) {
        return database.read(sql -> sql.number(
                        "SELECT 1 WHERE EXISTS (SELECT 1 FROM vector_set WHERE slot = ? AND NOT deleted)"
                                + " OR EXISTS (SELECT 1 FROM slot_pin WHERE slot = ?)",
                        slot,
                        slot))
                == 0;
    }

    /** The slots that have sets, and this owner or {@link #NOBODY}. */
    public List<Integer> withSetsOn(long node) {
        return database.read(sql -> sql.list(
                "SELECT v.slot FROM (SELECT DISTINCT slot FROM vector_set WHERE NOT deleted) AS v"
                        + " LEFT JOIN slot_owner o ON o.slot = v.slot WHERE COALESCE(node, 0) = ?",
                row -> row.getInt(1),
                node));
    }

    /** For each partitioned set by its family, the owner of each of its partitions that has one. */
    public Map<Long, List<Long>> ownersOfPartitions() {
        return database.read(sql -> Census.groups(
                sql, "SELECT family, node FROM vector_set v JOIN slot_owner o ON o.slot = v.slot" + Census.PARTITIONS));
    }

    /** Every slot that has an owner, a set or a pin. It reads a row for each set, so it is not for frequent use. */
    public List<Usage> census() {
        return database.read(Census::take);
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
