package dunlin.storage;

import java.nio.file.Path;

/** The databases that a node can run on. */
enum Backend {
    SQLITE,
    POSTGRESQL;

    /** The URL of a new, empty database. SQLite's is in the folder given. */
    String createDatabase(Path folder) {
        return this == SQLITE ? "jdbc:sqlite:" + folder.resolve("sets.db") : PostgresServer.createDatabase();
    }
}
