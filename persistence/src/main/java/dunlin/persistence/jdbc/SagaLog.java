package dunlin.persistence.jdbc;

import dunlin.persistence.StorageException;
import dunlin.persistence.database.Database;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The events of the sagas of one kind. A saga's row is the sum of its events, and changes in the same transaction as they
 * do. So any node can report on a saga, or cancel it, without finding its actor.
 */
public record SagaLog(Database database, Kind kind) {
    private static final int HISTORY = 2000;

    private static final String CANCELLABLE = Stream.of(SagaState.values())
            .filter(SagaState::canBeCancelled)
            .map(state -> "'" + state + "'")
            .collect(Collectors.joining(", ", "(", ")"));

    /** Each has a table of its name, and one for its events. */
    public enum Kind {
        MIGRATION,
        JOB;

        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /** Has no effect once the cutover has begun. Otherwise the cutover never will. */
    public void cancel(long id) {
        cancel("id = ?", id);
    }

    void cancel(String condition, Object value) {
        String cancel =
                "UPDATE %s SET cancelled = TRUE WHERE state IN %s AND %s".formatted(kind, CANCELLABLE, condition);
        database.write(sql -> sql.update(cancel, value));
    }

    /**
     * Fails as fenced if another saga got there first, if a cancelled one is to do anything but abort, or if a job that has
     * switched is to do anything but finish.
     */
    public void append(long id, long seq, SagaEvent event) {
        SagaState state = event.state();
        boolean finishes = state == SagaState.CLEANING_UP || state == SagaState.DONE;
        String advance = "UPDATE " + kind + " SET head = ?, state = ?, reason = ?, active = ?, updated_at = ?"
                + " WHERE id = ? AND head = ?" + (state.aborts() ? "" : " AND NOT cancelled")
                + (kind == Kind.JOB && !finishes ? " AND NOT switched" : "");
        String insert = "INSERT INTO %s_event (%s, seq, state, reason) VALUES (?, ?, ?, ?)".formatted(kind, kind);
        database.write(sql -> {
            if (sql.update(
                            advance,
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
            return sql.update(insert, id, seq, state.name(), event.reason());
        });
    }

    /** In order, from sequence number 1. */
    public List<SagaEvent> events(long id) {
        return database.read(sql -> sql.list(
                "SELECT state, reason FROM %s_event WHERE %s = ? ORDER BY seq".formatted(kind, kind),
                row -> new SagaEvent(SagaState.valueOf(row.getString(1)), row.getString(2)),
                id));
    }

    /** Forgets those that ended, and were asked for long before this one. */
    public void pruneBehind(long id) {
        String old = " FROM " + kind + " WHERE NOT active AND id <= ?";
        String events = "DELETE FROM %s_event WHERE %s IN (SELECT id%s)".formatted(kind, kind, old);
        if (id > HISTORY) {
            database.write(sql -> sql.update(events, id - HISTORY) + sql.update("DELETE" + old, id - HISTORY));
        }
    }
}
