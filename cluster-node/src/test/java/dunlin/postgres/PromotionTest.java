package dunlin.postgres;

import static dunlin.postgres.Daemon.awaitThat;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dunlin.node.Commands;
import dunlin.node.NodeProcess;
import dunlin.persistence.StartFailure;
import dunlin.persistence.database.Database;
import dunlin.resp.Wire;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PromotionTest extends ServerSuite {
    @Test
    void nodeIsNotUpOnAStandbyAndFollowsItsPromotion(@TempDir Path folder) throws IOException {
        try (Server standby =
                        SERVER.startStandby(newPlace(), folder.resolve("standby"), FOLDER.resolve("standby.log"));
                NodeProcess node = NodeProcess.start(
                        folder.resolve("node"), "--jdbc-url=" + Place.url(name, standby.place(), SERVER.place()));
                Wire client = new Wire(node.respPort())) {
            assertThatThrownBy(() -> Database.open(Place.url(name, standby.place())))
                    .isInstanceOf(StartFailure.class)
                    .hasMessageContaining("the server is read-only");
            SERVER.makeStandbySynchronous();
            try {
                assertThat(client.call("VADD birds VALUES 2 1 0 knot")).isEqualTo(":1");
                assertThat(client.call("INFO")).contains("# Keyspace", "db0:keys=1");
                SERVER.stop(Server.Shutdown.IMMEDIATE);

                awaitThat(
                        "/ready to fail", () -> node.management("GET", "/ready").statusCode() == 500);
                assertThat(node.metrics()).containsEntry("dunlin_database_up", 0.0);
                assertThat(client.call("VADD birds VALUES 2 0 1 refused")).startsWith("-TRYAGAIN");
                assertThat(client.call("INFO")).contains("loading:0").doesNotContain("# Keyspace");
                assertThat(client.call("VCARD birds")).isEqualTo(":1");
                Commands operator = new Commands("http://127.0.0.1:" + node.httpPort(), Map.of());
                awaitThat(
                        "status to tell",
                        () -> operator.run("status").contains("TROUBLE: node-1 reaches only a read-only database"));

                standby.promote();
                awaitThat("/ready", () -> node.management("GET", "/ready").statusCode() == 200);
                assertThat(node.metrics()).containsEntry("dunlin_database_up", 1.0);
                assertThat(client.call("VADD birds VALUES 2 0 1 stint")).isEqualTo(":1");
                assertThat(standby.run(name, "SELECT seq FROM journal")).hasSize(2);
            } finally {
                node.kill();
                SERVER.stop(Server.Shutdown.IMMEDIATE);
                SERVER.start();
                SERVER.requireStandby(false);
            }
        }
    }

    /** A pooler can put another server behind a connection that is open, and a setting can change under one. */
    @Test
    void openConnectionToAServerThatHasBecomeReadOnlyIsNotReadFrom() {
        try (Database database = Database.open(url())) {
            long first = database.write(sql -> {
                sql.update("SET default_transaction_read_only = on");
                return sql.number("SELECT pg_backend_pid()");
            });
            long second = database.read(sql -> sql.number("SELECT pg_backend_pid()"));
            assertThat(second).isNotEqualTo(first);
        }
    }
}
