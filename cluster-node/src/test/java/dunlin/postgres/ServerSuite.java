package dunlin.postgres;

import dunlin.faults.Host;
import dunlin.node.NodeProcess;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.junit.jupiter.api.BeforeEach;

/** Gives each test a new database on one server, which it must leave running. The logs stay until the next clean build. */
abstract class ServerSuite {
    private static final AtomicInteger DATABASES = new AtomicInteger();

    static final Path FOLDER;
    static final Server SERVER;

    static {
        try {
            Path target = NodeProcess.projectRoot().resolve("cluster-node/target");
            FOLDER = Files.createTempDirectory(target, "postgres");
            SERVER = Server.create(newPlace(), FOLDER.resolve("data"), FOLDER.resolve("postgres.log"));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    final String name = "test_" + DATABASES.incrementAndGet();

    @BeforeEach
    void createDatabase() {
        SERVER.run("CREATE DATABASE " + name);
    }

    static Place newPlace() {
        return new Place("127.0.0.1", Host.freePort(), List.of());
    }

    String url() {
        return Place.url(name, SERVER.place());
    }

    List<String> run(String sql) {
        return SERVER.run(name, sql);
    }

    /** How many connections to this test's database meet a condition. */
    long backends(String condition) {
        return SERVER.number("SELECT COUNT(*) FROM pg_stat_activity WHERE datname = '" + name + "' AND " + condition);
    }

    static <T> CompletableFuture<T> onNewThread(Supplier<T> call) {
        return CompletableFuture.supplyAsync(call, Thread.ofPlatform().daemon()::start);
    }
}
