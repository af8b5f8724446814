package dunlin.persistence.jdbc;

import dunlin.persistence.ClusterFormat;
import dunlin.persistence.database.Database;
import dunlin.persistence.database.Schema;
import dunlin.persistence.database.Sql;
import java.sql.SQLException;
import java.util.List;

/** The cluster's format, and the newest one that each node knows. A node is remembered by its name after it has gone. */
public final class Formats {
    /** A node of format 1 says nothing of itself, so it is known by having no row of its own. */
    private static final String SILENT_NODES = " FROM cluster_node WHERE id NOT IN (SELECT node FROM node_format)";

    private static final String REPLACE =
            " ON CONFLICT (name) DO UPDATE SET node = excluded.node, format = excluded.format";

    private final Database database;

    Formats(Database database) {
        this.database = database;
    }

    /** The cluster's format. If it has risen, the tables are first migrated to it, unless another node has done so. */
    public ClusterFormat current() {
        ClusterFormat format = database.read(Schema::format);
        database.migrateTo(format);
        return format;
    }

    /** Notes the running nodes of format 1, which do not do that themselves. */
    public void rememberNodes() {
        if (database.read(sql -> sql.number("SELECT COUNT(*)" + SILENT_NODES)) > 0) {
            database.write(sql -> {
                Roster.takeTurn(sql);
                return sql.update(
                        "INSERT INTO node_format (name, node, format) SELECT name, id, 1" + SILENT_NODES + REPLACE);
            });
        }
    }

    /** The names whose last node did not know a format, whether it still runs or not. */
    public List<String> nodesBefore(ClusterFormat format) {
        return database.read(sql -> sql.list(
                "SELECT name FROM node_format WHERE format < ? ORDER BY name",
                row -> row.getString(1),
                format.number()));
    }

    /**
     * Raises the format, unless a node in the table does not know it. It takes turns with the nodes that enter that
     * table, so an older one either is seen here or is refused there.
     */
    public boolean raise(ClusterFormat format) {
        return database.write(sql -> {
            Roster.takeTurn(sql);
            long older = sql.number(
                    "SELECT COUNT(*) FROM cluster_node WHERE id NOT IN (SELECT node FROM node_format WHERE format >= ?)",
                    format.number());
            if (older > 0) {
                return false;
            }
            sql.update("UPDATE cluster_format SET version = ? WHERE version < ?", format.number(), format.number());
            sql.update("DELETE FROM node_format WHERE node NOT IN (SELECT id FROM cluster_node)");
            return true;
        });
    }

    /** Must precede the node's row in the table of nodes, in the same turn. */
    static void declare(Sql sql, Roster.Identity node) throws SQLException {
        // The format may have risen past this build's while the node waited for its cluster.
        Schema.format(sql);
        sql.update(
                "INSERT INTO node_format (name, node, format) VALUES (?, ?, ?)" + REPLACE,
                node.name(),
                node.id(),
                ClusterFormat.NEWEST.number());
    }
}
