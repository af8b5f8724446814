package dunlin.postgres;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dunlin.persistence.database.Database;
import dunlin.persistence.jdbc.Contexts;
import dunlin.persistence.jdbc.Purge;
import dunlin.persistence.jdbc.pages.DatabasePageStore;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class PurgeTest extends ServerSuite {
    @Test
    void noEventIsLeftWhenAnotherNodeDeletesTheFirstFewAndDies() throws SQLException {
        try (Database database = Database.open(url());
                Connection other = SERVER.connect(name)) {
            String id =
                    run("INSERT INTO vector_set (db, name, slot, first_seq, head, deleted) VALUES (0, 'a', 0, 1, 100, TRUE) RETURNING id")
                            .getFirst();
            run("INSERT INTO journal (set_id, seq, event) SELECT " + id
                    + ", seq, 'e' FROM generate_series(1, 100) seq");
            other.setAutoCommit(false);
            Server.run(other, "DELETE FROM journal WHERE seq <= 50");

            Purge purge = new Purge(database, new Contexts(database, "folder"), new DatabasePageStore(database));
            CompletableFuture<Boolean> purged = onNewThread(() -> purge.step(_ -> {}));
            await().until(() -> backends("wait_event_type = 'Lock'") == 1);
            other.commit();

            assertThat(purged.join()).isTrue();
            assertThat(run("SELECT seq FROM journal")).isEmpty();
        }
    }
}
