package dunlin.persistence.database;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.regex.Pattern;

/**
 * The changes of the tables that older nodes tolerate, which are made whatever the cluster's format is. They stay out of
 * Flyway's history, where any new row stops an older build from starting. One node at a time may call.
 */
final class Additions {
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
            try (Statement statement = connection.createStatement()) {
                dialect.begin(sql);
                statement.executeUpdate(addition.getValue());
                sql.update("INSERT INTO " + APPLIED + " (name) VALUES (?)", addition.getKey());
            }
            connection.setAutoCommit(true);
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
