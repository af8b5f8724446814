package dunlin.persistence.database;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SqliteDialectTest {
    @Test
    void everySettingReachesTheConnection(@TempDir Path folder) {
        Map<String, String> expected = Map.of(
                "journal_mode", "wal",
                "synchronous", "2",
                "fullfsync", "1",
                "auto_vacuum", "2",
                "busy_timeout", "10000",
                "wal_autocheckpoint", "512",
                "journal_size_limit", "4194304");
        try (Database database = Database.open("jdbc:sqlite:" + folder.resolve("sets.db"))) {
            expected.forEach((pragma, value) -> {
                String actual = database.read(sql ->
                        sql.list("PRAGMA " + pragma, row -> row.getString(1)).getFirst());
                assertThat(actual).as(pragma).isEqualTo(value);
            });
        }
    }
}
