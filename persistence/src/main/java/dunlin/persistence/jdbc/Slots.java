package dunlin.persistence.jdbc;

import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;

/**
 * The placement table: which node owns each slot. A commit locks its slot's row against deletion, so once a slot has
 * passed on, no commit of the owner before is still to come.
 */
public final class Slots {
    private final Database database;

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

    /** The nodes that have something of a slot, best first: its owner, those with replicas, those with local files. */
    public List<Long> warmest(int slot) {
        String mostSets = " JOIN vector_set v ON v.id = set_id WHERE v.slot = ? AND NOT v.deleted"
                + " GROUP BY 1 ORDER BY COUNT(*) DESC, 1";
        return database.read(sql -> {
            List<Long> nodes = new ArrayList<>();
            for (String query : List.of(
                    "SELECT node FROM slot_owner WHERE slot = ?",
                    "SELECT node FROM set_replica" + mostSets,
                    "SELECT n.id FROM set_context c JOIN cluster_node n ON n.folder = c.folder" + mostSets)) {
                nodes.addAll(sql.list(query, row -> row.getLong(1), slot));
            }
            return nodes;
        });
    }

    /** The answer holds until the transaction ends. */
    static boolean isOwner(Database database, Sql sql, int slot, long node) throws SQLException {
        return sql.number("SELECT 1 FROM slot_owner WHERE slot = ? AND node = ?" + database.keepRows(), slot, node)
                == 1;
    }
}
