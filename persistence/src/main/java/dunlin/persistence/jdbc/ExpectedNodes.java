package dunlin.persistence.jdbc;

import dunlin.persistence.ClusterFormat;
import dunlin.persistence.database.Database;
import dunlin.persistence.database.Schema;
import dunlin.persistence.database.Sql;
import java.sql.SQLException;
import java.util.List;

/**
 * The nodes that ought to be running. A node adds itself once it is up, and takes itself out when it stops cleanly. So one
 * that is here and not in the {@link Roster} is lost, whichever build expelled it, and even if no node was left to see it go.
 */
public final class ExpectedNodes {
    private static final String INSERT = "INSERT INTO expected_node (node, name, folder, lost_at) ";
    private static final String KEEP_FIRST_TIME =
            " ON CONFLICT (node) DO UPDATE SET lost_at = excluded.lost_at WHERE expected_node.lost_at = 0";

    private final Database database;

    public ExpectedNodes(Database database) {
        this.database = database;
    }

    public void add(long node) {
        database.write(sql -> sql.update(
                INSERT + "SELECT id, name, folder, 0 FROM cluster_node WHERE id = ? ON CONFLICT DO NOTHING", node));
    }

    /** For a node that is stopping cleanly. If it is killed before it has left, it is lost all the same. */
    public void remove(long node) {
        database.write(sql -> sql.update("DELETE FROM expected_node WHERE node = ? AND lost_at = 0", node));
    }

    /** For a node that was seen to fail and has gone. Nodes of format 1 record neither themselves nor whom they expel. */
    public void witness(Roster.Identity node) {
        if (database.read(Schema::format) == ClusterFormat.V1) {
            database.write(sql -> markLost(sql, node));
        }
    }

    /** The lost nodes. It writes only if one has gone or come back since the last call on any node. */
    public List<LostNode> lost() {
        List<LostNode> gone = database.read(ExpectedNodes::gone);
        if (gone.isEmpty()) {
            return gone;
        }
        List<LostNode> lost = LostNode.without(database.read(ExpectedNodes::running), gone);
        boolean settled = lost.containsAll(gone) && lost.stream().allMatch(node -> node.since() > 0);
        return settled ? lost : database.write(ExpectedNodes::settle);
    }

    /** Tells whether a lost node had that name. */
    public boolean forget(String name) {
        return database.write(sql -> {
            for (LostNode node : settle(sql)) {
                if (node.name().equals(name)) {
                    return delete(sql, node);
                }
            }
            return false;
        });
    }

    /** For the transaction that expels a node. */
    static int markLost(Sql sql, Roster.Identity node) throws SQLException {
        long now = System.currentTimeMillis();
        return sql.update(INSERT + "VALUES (?, ?, ?, ?)" + KEEP_FIRST_TIME, node.id(), node.name(), node.folder(), now);
    }

    /** Dates the losses that have no date, and deletes the nodes that are back, so that their clean stops count. */
    private static List<LostNode> settle(Sql sql) throws SQLException {
        Roster.takeTurn(sql);
        List<LostNode> gone = gone(sql);
        List<LostNode> lost = LostNode.without(running(sql), gone).stream()
                .map(node -> node.since() > 0
                        ? node
                        : new LostNode(node.id(), node.name(), node.folder(), System.currentTimeMillis()))
                .toList();
        for (LostNode node : gone) {
            if (lost.stream().noneMatch(still -> still.id() == node.id())) {
                delete(sql, node);
            }
        }
        for (LostNode node : lost) {
            sql.update(
                    "UPDATE expected_node SET name = ?, lost_at = ? WHERE node = ?",
                    node.name(),
                    node.since(),
                    node.id());
        }
        return lost;
    }

    private static boolean delete(Sql sql, LostNode node) throws SQLException {
        return sql.update("DELETE FROM expected_node WHERE node = ?", node.id()) > 0;
    }

    private static List<LostNode> gone(Sql sql) throws SQLException {
        return sql.list(
                "SELECT node, name, folder, lost_at FROM expected_node WHERE node NOT IN (SELECT id FROM cluster_node)",
                row -> new LostNode(row.getLong(1), row.getString(2), row.getString(3), row.getLong(4)));
    }

    private static List<Roster.Identity> running(Sql sql) throws SQLException {
        return Roster.read(sql).stream().map(Roster.Entry::node).toList();
    }
}
