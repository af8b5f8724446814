package dunlin.postgres;

import static dunlin.postgres.Daemon.awaitThat;

import java.io.File;
import java.io.IOException;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.stream.Stream;

/** The system's PgBouncer in transaction mode, which gives each transaction another backend than the one before. */
public final class PgBouncer implements AutoCloseable {
    private static final String SETTINGS = """
            [databases]
            * = host=%s port=%d
            [pgbouncer]
            listen_addr = %s
            listen_port = %d
            unix_socket_dir =
            auth_type = trust
            auth_file = %s
            pool_mode = transaction
            server_round_robin = 1
            server_login_retry = 1
            default_pool_size = %d
            max_client_conn = 300
            log_connections = 0
            log_disconnections = 0
            """;

    private final Place place;
    private final Daemon daemon;

    public PgBouncer(Place place, Place server, int backends, Path folder, Path log) throws IOException {
        this.place = place;
        Path users = Files.writeString(Files.createDirectories(folder).resolve("users"), "\"postgres\" \"\"\n");
        Path settings = Files.writeString(
                folder.resolve("pgbouncer.ini"),
                SETTINGS.formatted(server.address(), server.port(), place.address(), place.port(), users, backends));
        daemon = new Daemon(place, log, program().orElseThrow().toString(), settings.toString());
        start();
    }

    /** Empty if it is not installed. */
    public static Optional<Path> program() {
        return Stream.concat(Stream.of(System.getenv("PATH").split(File.pathSeparator)), Stream.of("/usr/sbin"))
                .map(folder -> Path.of(folder, "pgbouncer"))
                .filter(Files::isExecutable)
                .findFirst();
    }

    public Place place() {
        return place;
    }

    public void start() {
        daemon.start();
        awaitThat("PgBouncer to start", () -> {
            try (var socket = new Socket(place.address(), place.port())) {
                return socket.isConnected();
            }
        });
    }

    /** SIGKILL. It can be started again. */
    @Override
    public void close() {
        daemon.end("KILL");
    }
}
