package dunlin.cluster;

import java.io.IOException;
import java.net.ConnectException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.time.Duration;

/** What comes of connecting to a node's cluster port. The kernel answers, so a process that is busy or paused is open. */
enum PortProbe {
    OPEN,

    /** The machine is there, and nothing listens. */
    REFUSED,

    /** The machine did not answer, or could not be found. */
    SILENT;

    /** Long enough for TCP to repeat a first packet that was lost. */
    private static final Duration TIMEOUT = Duration.ofMillis(1200);

    /** Blocks. The address is HOST:PORT. */
    static PortProbe of(String address) {
        int colon = address.lastIndexOf(':');
        try (var socket = new Socket()) {
            socket.connect(
                    new InetSocketAddress(address.substring(0, colon), Integer.parseInt(address.substring(colon + 1))),
                    (int) TIMEOUT.toMillis());
            return OPEN;
        } catch (ConnectException _) {
            return REFUSED;
        } catch (IOException _) {
            return SILENT;
        }
    }
}
