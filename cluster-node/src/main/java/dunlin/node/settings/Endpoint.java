package dunlin.node.settings;

import dunlin.persistence.StartFailure;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;

/** One of the ports that a node listens on, with the flag that sets it. */
public record Endpoint(String flag, InetSocketAddress address) {

    static Endpoint of(String flag, InetAddress host, int port) {
        if (port < 0 || port > 65_535) {
            throw new StartFailure(flag + " must be from 0 to 65535, not " + port);
        }
        return new Endpoint(flag, new InetSocketAddress(host, port));
    }

    public boolean isLoopback() {
        return address.getAddress().isLoopbackAddress();
    }

    public StartFailure cannotListen(Throwable cause) {
        return new StartFailure(
                "cannot listen on %s: %s; choose another port with %s"
                        .formatted(withPort(address.getPort()), cause.getMessage(), flag),
                cause);
    }

    /** The host as a URL spells it. */
    public String host() {
        String digits = address.getAddress().getHostAddress();
        return address.getAddress() instanceof Inet6Address ? "[" + digits + "]" : digits;
    }

    public String withPort(int port) {
        return host() + ":" + port;
    }
}
