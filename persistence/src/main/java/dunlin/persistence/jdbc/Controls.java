package dunlin.persistence.jdbc;

import dunlin.persistence.database.Database;
import dunlin.persistence.database.Sql;
import java.sql.SQLException;
import org.jspecify.annotations.Nullable;

/** What operators have decided about where slots go. It outlives every node. */
public final class Controls {
    private final Database database;

    /**
     * The cluster's settings.
     *
     * @param maxTransfers the most migrations that copy data at once
     * @param transferRate the most bytes a second that one node takes in by migrations
     */
    public record Settings(boolean rebalance, int maxTransfers, long transferRate) {
        public static final int MOST_TRANSFERS = 8;
        public static final long LEAST_RATE = 64 << 10;
    }

    /** Null leaves a setting as it is. */
    public record Change(
            @Nullable Boolean rebalance,
            @Nullable Integer maxTransfers,
            @Nullable Long transferRate) {}

    Controls(Database database) {
        this.database = database;
    }

    public Settings settings() {
        return database.read(Controls::settings);
    }

    public Settings change(Change change) {
        return database.write(sql -> {
            set(sql, "rebalance", change.rebalance());
            set(sql, "max_transfers", change.maxTransfers());
            set(sql, "transfer_rate", change.transferRate());
            return settings(sql);
        });
    }

    public void pin(int slot, String node) {
        database.write(sql -> sql.update(
                "INSERT INTO slot_pin (slot, node) VALUES (?, ?) ON CONFLICT (slot) DO UPDATE SET node = excluded.node",
                slot,
                node));
    }

    /** By its folder, so that a node stays drained through a restart, and one that replaces it under its name is not. */
    public void drain(Roster.Identity node) {
        database.write(sql ->
                sql.update("INSERT INTO drained_folder (folder) VALUES (?) ON CONFLICT DO NOTHING", node.folder())
                        + sql.update("DELETE FROM slot_pin WHERE node = ?", node.name()));
    }

    public void undrain(Roster.Identity node) {
        database.write(sql -> sql.update("DELETE FROM drained_folder WHERE folder = ?", node.folder()));
    }

    private static void set(Sql sql, String column, @Nullable Object value) throws SQLException {
        if (value != null) {
            sql.update("UPDATE cluster_settings SET " + column + " = ?", value);
        }
    }

    private static Settings settings(Sql sql) throws SQLException {
        return sql.list(
                        "SELECT rebalance, max_transfers, transfer_rate FROM cluster_settings",
                        row -> new Settings(row.getBoolean(1), row.getInt(2), row.getLong(3)))
                .getFirst();
    }
}
