package dunlin.storage;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;

/** Passes loopback connections on to the tests' PostgreSQL server, until a test cuts them. */
final class Relay implements AutoCloseable {
    private final ServerSocket listener = new ServerSocket(0, 50, InetAddress.ofLiteral("127.0.0.1"));
    private final Set<Socket> sockets = ConcurrentHashMap.newKeySet();
    private final AtomicBoolean loseCommitReply = new AtomicBoolean();
    private volatile boolean cut;

    Relay() throws IOException {
        Thread.ofVirtual().start(this::accept);
    }

    /** The same database through this relay, with every statement in plain sight. */
    String route(String url) {
        return url.replaceFirst("//[^/]+", "//127.0.0.1:" + listener.getLocalPort())
                + "&sslmode=disable&prepareThreshold=0";
    }

    void cut() {
        cut = true;
        sockets.forEach(Relay::hangUp);
    }

    void mend() {
        cut = false;
    }

    /** The next commit of an event reaches the server, but its client's connection ends first. */
    void loseNextCommitReply() {
        loseCommitReply.set(true);
    }

    @Override
    public void close() throws IOException {
        listener.close();
        cut();
    }

    private void accept() {
        while (!listener.isClosed()) {
            try {
                Socket client = listener.accept();
                Socket server = new Socket(PostgresServer.ADDRESS.getAddress(), PostgresServer.ADDRESS.getPort());
                sockets.addAll(List.of(client, server));
                Thread.ofVirtual().start(() -> pass(client, server));
                Thread.ofVirtual().start(() -> pass(server, client));
            } catch (IOException e) {
                cut();
            }
        }
    }

    private void pass(Socket from, Socket to) {
        byte[] buffer = new byte[1 << 16];
        boolean journalled = false;
        try (from;
                to) {
            to.setTcpNoDelay(true);
            for (int count; !cut && (count = from.getInputStream().read(buffer)) > 0; ) {
                String text = new String(buffer, 0, count, UTF_8);
                boolean lose = journalled && text.contains("COMMIT") && loseCommitReply.getAndSet(false);
                journalled = text.contains("INSERT INTO journal");
                if (lose) {
                    from.shutdownOutput();
                }
                to.getOutputStream().write(buffer, 0, count);
            }
        } catch (IOException e) {
            sockets.removeAll(List.of(from, to));
        }
    }

    private static void hangUp(Socket socket) {
        try {
            socket.close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
