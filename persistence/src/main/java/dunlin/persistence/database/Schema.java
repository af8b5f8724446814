package dunlin.persistence.database;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dunlin.persistence.ClusterFormat;
import dunlin.persistence.StartFailure;
import java.io.IOException;
import java.io.InputStream;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import javax.sql.DataSource;
import org.flywaydb.core.Flyway;
import org.flywaydb.core.api.MigrationInfo;
import org.flywaydb.core.api.MigrationInfoService;
import org.flywaydb.core.api.MigrationState;

/** Creates the tables, and migrates them as far as the cluster's format allows. One node at a time may call. */
public final class Schema {
    private static final String HISTORY = "dunlin_schema";
    private static final String FORMAT = "cluster_format";

    private Schema() {}

    /** The cluster's format. Throws a {@link StartFailure} if it is newer than this build. */
    public static ClusterFormat format(Sql sql) throws SQLException {
        return ClusterFormat.of(sql.number("SELECT version FROM cluster_format"));
    }

    /** Gives the format that the tables now have. */
    static ClusterFormat migrate(DataSource source, Dialect dialect) throws IOException, SQLException {
        boolean recorded;
        ClusterFormat format;
        try (Connection connection = source.getConnection()) {
            recorded = hasTable(connection, FORMAT);
            if (recorded) {
                format = format(new Sql(connection));
            } else {
                // No older node can be using an empty database.
                format = hasTable(connection, HISTORY) ? ClusterFormat.V1 : ClusterFormat.NEWEST;
            }
        }
        runMigrations(source, dialect, format);
        if (!recorded) {
            addFormatTables(source, dialect, format);
        }
        return format;
    }

    private static void runMigrations(DataSource source, Dialect dialect, ClusterFormat format) {
        Flyway flyway = Flyway.configure()
                .dataSource(source)
                .table(HISTORY)
                .locations("classpath:dunlin/schema/" + dialect.name())
                .target(Integer.toString(format.schemaVersion()))
                // Other applications' tables may share the schema.
                .baselineOnMigrate(true)
                .baselineVersion("0")
                .load();
        flyway.migrate();
        MigrationInfoService migrations = flyway.info();
        for (MigrationInfo migration : migrations.applied()) {
            if (migration.getState() == MigrationState.FUTURE_SUCCESS) {
                throw new StartFailure("the database has schema version " + migration.getVersion()
                        + ", which is newer than this version of Dunlin knows");
            }
        }
    }

    /** These stay out of Flyway's history, where any new row stops a build of format 1 from starting. */
    private static void addFormatTables(DataSource source, Dialect dialect, ClusterFormat format)
            throws IOException, SQLException {
        String script = "/dunlin/schema/cluster-format-" + dialect.name() + ".sql";
        try (InputStream text = requireNonNull(Schema.class.getResourceAsStream(script));
                Connection connection = source.getConnection();
                Statement statement = connection.createStatement()) {
            connection.setAutoCommit(false);
            Sql sql = new Sql(connection);
            dialect.begin(sql);
            statement.executeUpdate(new String(text.readAllBytes(), UTF_8));
            sql.update("INSERT INTO cluster_format (version) VALUES (?)", format.number());
            connection.commit();
        }
    }

    private static boolean hasTable(Connection connection, String name) throws SQLException {
        try (ResultSet tables = connection.getMetaData().getTables(null, connection.getSchema(), name, null)) {
            return tables.next();
        }
    }
}
