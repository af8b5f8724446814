package dunlin.persistence.database;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import java.util.regex.Pattern;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The changes of the tables that older nodes tolerate, which are made whatever the cluster's format is. They stay out of
 * Flyway's history, where any new row stops an older build from starting. One node at a time may call.
 */
final class Additions {
    private static final Logger LOG = LoggerFactory.getLogger(Additions.class);
    private static final Duration PAUSE = Duration.ofMillis(400);
    private static final int QUIET_ATTEMPTS = 10;
    private static final String APPLIED = "dunlin_addition";
    private static final Pattern HEADING = Pattern.compile("^-- addition: ", Pattern.MULTILINE);

    private Additions() {}

    /** Makes the changes that the database lacks. If there are none, it only reads their names. */
    static void apply(Connection connection, Dialect dialect) throws IOException, SQLException {
        Sql sql = new Sql(connection);
        if (!Schema.hasTable(connection, APPLIED)) {
            sql.update("CREATE TABLE " + APPLIED + " (name TEXT PRIMARY KEY)");
        }
        Map<String, String> missing = read(dialect);
        sql.list("SELECT name FROM " + APPLIED, row -> row.getString(1)).forEach(missing::remove);
        for (Map.Entry<String, String> addition : missing.entrySet()) {
            connection.setAutoCommit(false);
            make(connection, dialect, addition.getKey(), addition.getValue());
            connection.setAutoCommit(true);
        }
    }

    /** Tries until the tables are free, which they are not for as long as a dump of the database runs. */
    private static void make(Connection connection, Dialect dialect, String name, String script) throws SQLException {
        for (int attempt = 1; ; attempt++) {
            try {
                Sql sql = dialect.begin(connection, Timeouts.ADDITION);
                sql.script(script);
                sql.update("INSERT INTO " + APPLIED + " (name) VALUES (?)", name);
                connection.commit();
                return;
            } catch (SQLException e) {
                if (!dialect.isTimeout(e)) {
                    throw e;
                }
                connection.rollback();
                if (attempt == QUIET_ATTEMPTS) {
                    LOG.warn("The start waits until no other transaction uses the tables of the addition '{}'", name);
                }
                LockSupport.parkNanos(PAUSE.toNanos());
            }
        }
    }

    /** The statements of each addition by its name, in the script's order. */
    private static Map<String, String> read(Dialect dialect) throws IOException {
        String script = "/dunlin/schema/additions-" + dialect.name() + ".sql";
        try (InputStream text = requireNonNull(Additions.class.getResourceAsStream(script))) {
            Map<String, String> additions = new LinkedHashMap<>();
            HEADING.splitAsStream(new String(text.readAllBytes(), UTF_8))
                    .skip(1)
                    .map(section -> section.split("\n", 2))
                    .forEach(parts -> additions.put(parts[0].strip(), parts[1]));
            return additions;
        }
    }
}
