package dunlin.faults;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicInteger;

/** Where a server runs: its address, and the words that put a command there. */
public record Host(String address, List<String> wrapper) {
    public static final Host LOOPBACK = new Host("127.0.0.1", List.of());

    /** Below the ports that outgoing connections take, so that none is taken while its server is down. */
    private static final AtomicInteger NEXT_PORT =
            new AtomicInteger(ThreadLocalRandom.current().nextInt(10_000, 30_000));

    public static void takePortsAbove(int port) {
        NEXT_PORT.set(port);
    }

    public static int freePort() {
        while (true) {
            try (var socket = new ServerSocket(NEXT_PORT.incrementAndGet(), 1, InetAddress.getLoopbackAddress())) {
                return socket.getLocalPort();
            } catch (IOException taken) {
                continue;
            }
        }
    }
}
