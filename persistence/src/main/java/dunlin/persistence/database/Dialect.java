package dunlin.persistence.database;

import com.zaxxer.hikari.HikariConfig;
import dunlin.persistence.ClusterFormat;
import dunlin.persistence.StartFailure;
import dunlin.persistence.StorageException;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.Optional;
import javax.sql.DataSource;

/** What differs between the databases, beside their schemas. */
sealed interface Dialect permits SqliteDialect, PostgresDialect {
    static Dialect of(String url) {
        if (url.startsWith(SqliteDialect.PREFIX)) {
            return new SqliteDialect(url);
        }
        if (url.startsWith(PostgresDialect.PREFIX)) {
            try {
                DriverManager.getDriver(url);
            } catch (SQLException e) {
                throw new StartFailure(
                        "--jdbc-url must have the form jdbc:postgresql://HOST:PORT/DATABASE?user=...", e);
            }
            return new PostgresDialect();
        }
        throw new StartFailure("--jdbc-url must start with jdbc:sqlite: or jdbc:postgresql:");
    }

    /** The folder of its migrations. */
    String name();

    /** Adds the settings that durability needs. */
    void configure(HikariConfig config, long node);

    /** Runs first in each transaction that writes. */
    void begin(Sql sql) throws SQLException;

    /** Ends the connections of a node, where the database can. */
    void disconnect(Database database, long node);

    /** Runs the migrations, safely beside other nodes that do the same, and gives the format of the tables. */
    ClusterFormat migrate(DataSource pool) throws IOException, SQLException;

    /** Whether only one transaction can write at a time. */
    boolean hasOneWriter();

    /** The file that holds the database, if it is on this machine. */
    Optional<Path> file();

    StorageException.Kind classify(SQLException failure);

    /** Makes the room of deleted rows usable again, and with {@code thorough} gives all it can back to the disk. */
    void reclaim(Database database, boolean thorough);
}
