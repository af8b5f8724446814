package dunlin.persistence.database;

import com.zaxxer.hikari.HikariConfig;
import dunlin.persistence.ClusterFormat;
import dunlin.persistence.StartFailure;
import dunlin.persistence.StorageException;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.Optional;

/** What differs between the databases, beside their schemas. */
sealed interface Dialect extends AutoCloseable permits SqliteDialect, PostgresDialect {
    /** Chooses by the URL. {@code node} is the id of this run of the node. */
    static Dialect of(String url, long node) {
        if (url.startsWith(SqliteDialect.PREFIX)) {
            return new SqliteDialect(url);
        }
        if (url.startsWith(PostgresDialect.PREFIX)) {
            return new PostgresDialect(url, node);
        }
        throw new StartFailure("--jdbc-url must start with jdbc:sqlite: or jdbc:postgresql:");
    }

    /** The folder of its migrations. */
    String name();

    /** The timeouts of all work that is not urgent. */
    Timeouts timeouts();

    /** Tells a pool how to connect. */
    void configure(HikariConfig config, Timeouts timeouts);

    /** For statements that only read, each in a transaction of its own. */
    Sql reading(Connection connection, Timeouts timeouts);

    /** Begins a transaction that writes, and whose commit is synced. Auto-commit must be off. */
    Sql begin(Connection connection, Timeouts timeouts) throws SQLException;

    /** Ends the transactions that a node has left hanging, where the database can. */
    void disconnect(ConnectionPool pool, long node);

    /** Fails unless the database takes writes. One thread at a time may call. */
    void probe() throws SQLException;

    /** Runs the migrations, safely beside other nodes that do the same, and gives the format of the tables. */
    ClusterFormat migrate() throws IOException, SQLException;

    /** Whether only one transaction can write at a time. */
    boolean hasOneWriter();

    /** The file that holds the database, if it is on this machine. */
    Optional<Path> file();

    StorageException.Kind classify(SQLException failure);

    /** Whether the database ended a statement because one of its {@link Timeouts} had passed. */
    boolean isTimeout(SQLException failure);

    /** Makes the room of deleted rows usable again, and with {@code thorough} gives all it can back to the disk. */
    void reclaim(ConnectionPool pool, boolean thorough);

    @Override
    void close();
}
