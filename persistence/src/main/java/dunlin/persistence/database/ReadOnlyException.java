package dunlin.persistence.database;

import java.sql.SQLException;

/** A server answers, but takes no writes. Nothing is read from it either, since a standby may be behind. */
final class ReadOnlyException extends SQLException {
    ReadOnlyException() {
        super("the server is read-only, and --jdbc-url names no other that takes writes", "25006");
    }
}
