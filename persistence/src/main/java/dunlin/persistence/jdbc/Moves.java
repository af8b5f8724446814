package dunlin.persistence.jdbc;

import dunlin.persistence.database.Database;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;

/** The table of migrations. Their events are in a {@link SagaLog}. */
public final class Moves {
    private final Database database;

    Moves(Database database) {
        this.database = database;
    }

    public SagaLog log() {
        return new SagaLog(database, SagaLog.Kind.MIGRATION);
    }

    /** Queues a migration, unless the slot has one that has not ended. */
    public Optional<Move> add(int slot, Move.Cause cause, Move.Party source, Move.Party target, Move.Progress size) {
        long now = System.currentTimeMillis();
        return database
                .write(sql -> sql.list(
                        "INSERT INTO migration (slot, cause, source, source_name, source_folder, target, target_name,"
                                + " target_folder, sets, total_bytes, created_at, updated_at)"
                                + " VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?) ON CONFLICT DO NOTHING RETURNING *",
                        Moves::move,
                        slot,
                        cause.name(),
                        source.id(),
                        source.name(),
                        source.folder(),
                        target.id(),
                        target.name(),
                        target.folder(),
                        size.sets(),
                        size.totalBytes(),
                        now,
                        now))
                .stream()
                .findFirst();
    }

    public Optional<Move> find(long id) {
        return select("id = ?", id).stream().findFirst();
    }

    /** Those that have not ended, oldest first. */
    public List<Move> active() {
        return select("active ORDER BY id");
    }

    /** Newest first, from below an id. */
    public List<Move> below(long id, boolean activeOnly, int limit) {
        return select((activeOnly ? "active AND " : "") + "id < ? ORDER BY id DESC LIMIT ?", id, limit);
    }

    public void cancelDrainOf(String folder) {
        log().cancel("cause = 'DRAIN' AND source_folder = ?", folder);
    }

    public void report(long id, Move.Progress progress) {
        database.write(sql -> sql.update(
                "UPDATE migration SET sets = ?, copied_bytes = ?, total_bytes = ?, lag = ?, updated_at = ?"
                        + " WHERE id = ? AND active",
                progress.sets(),
                progress.copiedBytes(),
                progress.totalBytes(),
                progress.lag(),
                System.currentTimeMillis(),
                id));
    }

    private List<Move> select(String condition, Object... parameters) {
        return database.read(sql -> sql.list("SELECT * FROM migration WHERE " + condition, Moves::move, parameters));
    }

    private static Move move(ResultSet row) throws SQLException {
        return new Move(
                row.getLong("id"),
                row.getInt("slot"),
                Move.Cause.valueOf(row.getString("cause")),
                party(row, "source"),
                party(row, "target"),
                SagaState.valueOf(row.getString("state")),
                row.getString("reason"),
                row.getBoolean("cancelled"),
                new Move.Progress(
                        row.getInt("sets"),
                        row.getLong("copied_bytes"),
                        row.getLong("total_bytes"),
                        row.getLong("lag")),
                row.getLong("created_at"),
                row.getLong("updated_at"));
    }

    private static Move.Party party(ResultSet row, String role) throws SQLException {
        return new Move.Party(row.getLong(role), row.getString(role + "_name"), row.getString(role + "_folder"));
    }
}
