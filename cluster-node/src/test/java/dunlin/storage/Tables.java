package dunlin.storage;

import static org.assertj.core.api.Assertions.assertThat;

import dunlin.persistence.SetKey;
import java.nio.ByteBuffer;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Properties;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Looks into a node's database, and damages it, on connections of its own. */
record Tables(String url) {
    private interface Use<T> {
        T run(PreparedStatement statement) throws SQLException;
    }

    void execute(String sql, Object... parameters) {
        run(sql, parameters, PreparedStatement::execute);
    }

    void transact(String... statements) {
        try (Connection connection = connect();
                Statement statement = connection.createStatement()) {
            connection.setAutoCommit(false);
            for (String sql : statements) {
                statement.execute(sql);
            }
            connection.commit();
        } catch (SQLException e) {
            throw new IllegalStateException(e);
        }
    }

    long number(String sql) {
        return run(sql, new Object[0], statement -> firstRow(statement).getLong(1));
    }

    String text(String sql) {
        return run(sql, new Object[0], statement -> firstRow(statement).getString(1));
    }

    /** @param from a table, and perhaps a condition */
    long count(String from) {
        return number("SELECT COUNT(*) FROM " + from);
    }

    /** Changes a binary column of the one row that a condition selects. */
    void edit(String table, String column, String condition, Consumer<ByteBuffer> change) {
        assertThat(count(table + " WHERE " + condition)).isOne();
        String select = "SELECT %s FROM %s WHERE %s".formatted(column, table, condition);
        byte[] bytes =
                run(select, new Object[0], statement -> firstRow(statement).getBytes(1));
        change.accept(ByteBuffer.wrap(bytes));
        execute("UPDATE %s SET %s = ? WHERE %s".formatted(table, column, condition), (Object) bytes);
    }

    /** No event can be committed until the result is closed. It needs PostgreSQL. */
    Connection lockJournal() throws SQLException {
        Connection connection = DriverManager.getConnection(url);
        connection.setAutoCommit(false);
        try (PreparedStatement lock = connection.prepareStatement("LOCK TABLE journal IN EXCLUSIVE MODE")) {
            lock.execute();
        }
        return connection;
    }

    /** An expression for the id of a set. No other in its slot may have a name of the same length. */
    static String idOf(SetKey key) {
        return "(SELECT id FROM vector_set WHERE NOT deleted AND db = %d AND slot = %d AND LENGTH(name) = %d)"
                .formatted(key.database(), key.slot(), key.name().length());
    }

    /** The condition that selects a set's rows. */
    static String of(SetKey key) {
        return "set_id = " + idOf(key);
    }

    /** The rows of sets that no longer exist. */
    long leftovers() {
        return count("vector_set WHERE deleted")
                + count("job_shard")
                + Stream.of("journal", "checkpoint", "checkpoint_page", "page_pack", "set_context", "set_replica")
                        .mapToLong(table ->
                                count(table + " WHERE set_id NOT IN (SELECT id FROM vector_set WHERE NOT deleted)"))
                        .sum();
    }

    private static ResultSet firstRow(PreparedStatement statement) throws SQLException {
        ResultSet rows = statement.executeQuery();
        assertThat(rows.next()).isTrue();
        return rows;
    }

    private Connection connect() throws SQLException {
        Properties patient = new Properties();
        patient.setProperty("busy_timeout", "60000");
        return DriverManager.getConnection(url, patient);
    }

    private <T> T run(String sql, Object[] parameters, Use<T> use) {
        try (Connection connection = connect();
                PreparedStatement statement = connection.prepareStatement(sql)) {
            for (int i = 0; i < parameters.length; i++) {
                statement.setObject(i + 1, parameters[i]);
            }
            return use.run(statement);
        } catch (SQLException e) {
            throw new IllegalStateException(sql, e);
        }
    }
}
