package dunlin.release;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Where a node keeps what it stores, whichever build runs there.
 *
 * @param home holds the data folder, the logs and the files of client commands
 * @param database null for SQLite in the data folder
 */
record Site(Path home, Databases.@Nullable Database database) {
    private static final String DATA = "data";

    Path data() {
        return home.resolve(DATA);
    }

    /** For further nodes, which have data folders of their own. */
    String jdbcUrl() {
        return database == null ? "jdbc:sqlite:" + data().resolve("dunlin.db") : database.url();
    }

    void copyDataTo(Path otherHome) throws IOException {
        try (Stream<Path> files = Files.walk(data())) {
            for (Path file : files.toList()) {
                Files.copy(file, otherHome.resolve(home.relativize(file)));
            }
        }
    }
}
