package dunlin.persistence.database;

import dunlin.diskann.Bytes;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Runs parameterised statements on one connection. */
public final class Sql {
    /** How long a background transaction may keep commits waiting. */
    private static final Duration TURN = Duration.ofMillis(10);

    private final Connection connection;

    /** What the next statement must be preceded by. */
    private Preamble preamble;

    /**
     * Statements that begin each transaction. They travel with its first one, and so cost no round trip.
     *
     * @param text ends with a semicolon
     */
    record Preamble(String text, int statements) {
        static final Preamble NONE = new Preamble("", 0);
    }

    /** Work on the database. */
    public interface Work<T> {
        T run(Sql sql) throws SQLException;
    }

    /** Makes a value of the current row. */
    public interface Row<T> {
        T read(ResultSet row) throws SQLException;
    }

    Sql(Connection connection) {
        this(connection, Preamble.NONE);
    }

    Sql(Connection connection, Preamble preamble) {
        this.connection = connection;
        this.preamble = preamble;
    }

    public int update(String text, Object... parameters) throws SQLException {
        try (PreparedStatement statement = connection.prepareStatement(preamble.text() + text)) {
            execute(statement, parameters);
            return statement.getUpdateCount();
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
        sendPreamble();
        try (PreparedStatement statement = connection.prepareStatement(text)) {
            for (Object[] parameters : rows) {
                bind(statement, parameters);
                statement.addBatch();
            }
            return statement.executeBatch().length;
        }
    }

    public <T> List<T> list(String text, Row<T> reader, Object... parameters) throws SQLException {
        try (PreparedStatement statement = connection.prepareStatement(preamble.text() + text)) {
            execute(statement, parameters);
            try (ResultSet rows = statement.getResultSet()) {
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

    /** Numbers in parentheses, for an {@code IN}. There must be at least one. */
    public static String listOf(Collection<? extends Number> numbers) {
        return numbers.stream().map(String::valueOf).collect(Collectors.joining(", ", "(", ")"));
    }

    /** SQLite's driver may give null for an empty blob. */
    public static byte[] bytes(ResultSet row, int column) throws SQLException {
        return Objects.requireNonNullElse(row.getBytes(column), Bytes.EMPTY.array());
    }

    public static @Nullable Bytes bytesOrNull(ResultSet row, int column) throws SQLException {
        return row.getObject(column) == null ? null : Bytes.wrap(bytes(row, column));
    }

    /** Runs statements that have no parameters and give no rows. */
    void script(String text) throws SQLException {
        sendPreamble();
        try (Statement statement = connection.createStatement()) {
            statement.executeUpdate(text);
        }
    }

    /** For work that cannot take it along. */
    private void sendPreamble() throws SQLException {
        if (preamble.statements() > 0) {
            number("SELECT 1");
        }
    }

    private void execute(PreparedStatement statement, Object[] parameters) throws SQLException {
        bind(statement, parameters);
        statement.execute();
        for (int skipped = 0; skipped < preamble.statements(); skipped++) {
            statement.getMoreResults();
        }
        if (!connection.getAutoCommit()) {
            preamble = Preamble.NONE;
        }
    }

    private static void bind(PreparedStatement statement, Object[] parameters) throws SQLException {
        for (int i = 0; i < parameters.length; i++) {
            statement.setObject(i + 1, parameters[i]);
        }
    }
}
