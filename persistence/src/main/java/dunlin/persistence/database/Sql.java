package dunlin.persistence.database;

import dunlin.diskann.Bytes;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/** Runs parameterised statements on one connection. */
public final class Sql {
    /** How long a background transaction may keep commits waiting. */
    private static final Duration TURN = Duration.ofMillis(10);

    private final Connection connection;

    /** Work on the database. */
    public interface Work<T> {
        T run(Sql sql) throws SQLException;
    }

    /** Makes a value of the current row. */
    public interface Row<T> {
        T read(ResultSet row) throws SQLException;
    }

    Sql(Connection connection) {
        this.connection = connection;
    }

    public int update(String text, Object... parameters) throws SQLException {
        try (PreparedStatement statement = connection.prepareStatement(text)) {
            bind(statement, parameters);
            return statement.executeUpdate();
        }
    }

    /** Repeats a statement that deletes a few rows, for a short while. Tells whether rows may be left. */
    public boolean deleteForATurn(String text, Object... parameters) throws SQLException {
        long started = System.nanoTime();
        while (update(text, parameters) > 0) {
            if (System.nanoTime() - started > TURN.toNanos()) {
                return true;
            }
        }
        return false;
    }

    public int batch(String text, List<Object[]> rows) throws SQLException {
        try (PreparedStatement statement = connection.prepareStatement(text)) {
            for (Object[] parameters : rows) {
                bind(statement, parameters);
                statement.addBatch();
            }
            return statement.executeBatch().length;
        }
    }

    public <T> List<T> list(String text, Row<T> reader, Object... parameters) throws SQLException {
        try (PreparedStatement statement = connection.prepareStatement(text)) {
            bind(statement, parameters);
            try (ResultSet rows = statement.executeQuery()) {
                List<T> values = new ArrayList<>();
                while (rows.next()) {
                    values.add(reader.read(rows));
                }
                return values;
            }
        }
    }

    /** The first column of the first row, or 0 if there is none. */
    public long number(String text, Object... parameters) throws SQLException {
        List<Long> numbers = list(text, row -> row.getLong(1), parameters);
        return numbers.isEmpty() ? 0 : numbers.getFirst();
    }

    /** SQLite's driver may give null for an empty blob. */
    public static byte[] bytes(ResultSet row, int column) throws SQLException {
        return Objects.requireNonNullElse(row.getBytes(column), Bytes.EMPTY.array());
    }

    private static void bind(PreparedStatement statement, Object[] parameters) throws SQLException {
        for (int i = 0; i < parameters.length; i++) {
            statement.setObject(i + 1, parameters[i]);
        }
    }
}
