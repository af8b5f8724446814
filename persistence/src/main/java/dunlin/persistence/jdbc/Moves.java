package dunlin.persistence.jdbc;

import dunlin.persistence.StorageException;
import dunlin.persistence.database.Database;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The migrations and their events. A row is the sum of its events, and changes in the same transaction as they do. So any
 * node can report on a migration, or cancel it, without finding its saga.
 */
public final class Moves {
    private static final int HISTORY = 2000;
    private static final String CANCEL = "UPDATE migration SET cancelled = TRUE WHERE state IN "
            + Stream.of(Move.State.values())
                    .filter(Move.State::canBeCancelled)
                    .map(state -> "'" + state + "'")
                    .collect(Collectors.joining(", ", "(", ")"));

    private final Database database;

    public Moves(Database database) {
        this.database = database;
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

    /** Has no effect once the cutover has begun. Otherwise the cutover never will. */
    public void cancel(long id) {
        database.write(sql -> sql.update(CANCEL + " AND id = ?", id));
    }

    public void cancelDrainOf(String folder) {
        database.write(sql -> sql.update(CANCEL + " AND cause = 'DRAIN' AND source_folder = ?", folder));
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

    /** Fails as fenced if another saga got there first, or if a cancelled migration is to do anything but abort. */
    public void append(long id, long seq, Move.Entered event) {
        Move.State state = event.state();
        boolean aborts = state == Move.State.ABORTING || state == Move.State.ABORTED;
        database.write(sql -> {
            if (sql.update(
                            "UPDATE migration SET head = ?, state = ?, reason = ?, active = ?, updated_at = ?"
                                    + " WHERE id = ? AND head = ?" + (aborts ? "" : " AND NOT cancelled"),
                            seq,
                            state.name(),
                            event.reason(),
                            !state.isFinal(),
                            System.currentTimeMillis(),
                            id,
                            seq - 1)
                    == 0) {
                throw StorageException.fenced();
            }
            return sql.update(
                    "INSERT INTO migration_event (migration, seq, state, reason) VALUES (?, ?, ?, ?)",
                    id,
                    seq,
                    state.name(),
                    event.reason());
        });
    }

    /** In order, from sequence number 1. */
    public List<Move.Entered> events(long id) {
        return database.read(sql -> sql.list(
                "SELECT state, reason FROM migration_event WHERE migration = ? ORDER BY seq",
                row -> new Move.Entered(Move.State.valueOf(row.getString(1)), row.getString(2)),
                id));
    }

    /** Forgets those that ended, and were asked for long before this one. */
    public void pruneBehind(long id) {
        String old = " FROM migration WHERE NOT active AND id <= ?";
        if (id > HISTORY) {
            database.write(sql ->
                    sql.update("DELETE FROM migration_event WHERE migration IN (SELECT id" + old + ")", id - HISTORY)
                            + sql.update("DELETE" + old, id - HISTORY));
        }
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
                Move.State.valueOf(row.getString("state")),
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
