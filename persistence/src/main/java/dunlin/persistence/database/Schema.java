package dunlin.persistence.database;

import dunlin.persistence.ClusterFormat;
import dunlin.persistence.StartFailure;
import java.io.IOException;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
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
            recorded = hasTable(connection, FORMAT)
                    && new Sql(connection).number("SELECT COUNT(*) FROM cluster_format") > 0;
            if (recorded) {
                format = format(new Sql(connection));
            } else {
                // No older node can be using an empty database.
                format = hasTable(connection, HISTORY) ? ClusterFormat.V1 : ClusterFormat.NEWEST;
            }
        }
        runMigrations(source, dialect, format);
        try (Connection connection = source.getConnection()) {
            Additions.apply(connection, dialect);
            if (!recorded) {
                new Sql(connection).update("INSERT INTO cluster_format (version) VALUES (?)", format.number());
            }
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

    static boolean hasTable(Connection connection, String name) throws SQLException {
        try (ResultSet tables = connection.getMetaData().getTables(null, connection.getSchema(), name, null)) {
            return tables.next();
        }
    }
}
