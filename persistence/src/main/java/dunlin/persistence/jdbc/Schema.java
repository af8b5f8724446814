package dunlin.persistence.jdbc;

import dunlin.persistence.StartFailure;
import javax.sql.DataSource;
import org.flywaydb.core.Flyway;
import org.flywaydb.core.api.MigrationInfo;
import org.flywaydb.core.api.MigrationInfoService;
import org.flywaydb.core.api.MigrationState;

/** Creates and migrates the tables. */
final class Schema {
    private Schema() {}

    static void migrate(DataSource source, Dialect dialect) {
        Flyway flyway = Flyway.configure()
                .dataSource(source)
                .table("dunlin_schema")
                .locations("classpath:dunlin/schema/" + dialect.name())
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
}
