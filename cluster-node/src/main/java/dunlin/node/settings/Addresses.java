package dunlin.node.settings;

import dunlin.persistence.StartFailure;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.UnknownHostException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/** Where a node listens. */
public record Addresses(Endpoint resp, Endpoint http, Endpoint management, Endpoint cluster) {
    private static final Pattern HOST = Pattern.compile("[\\w.-]+|\\[?[\\p{XDigit}.]*:[\\p{XDigit}.]*:[\\w:.%]*]?");

    /** For nodes that need to reach each other on this machine only. */
    public static Addresses of(String host, int resp, int http, int management, int cluster) {
        InetAddress address = resolve("--host", host);
        return of(address, resp, http, management, new Seeds(List.of()).ownAddress(address, cluster), cluster);
    }

    public static Addresses of(InetAddress host, int resp, int http, int management, InetAddress member, int cluster) {
        if (member.isAnyLocalAddress()) {
            throw new StartFailure("--cluster-host must be one definite address");
        }
        return new Addresses(
                Endpoint.of("--resp-port", host, resp),
                Endpoint.of("--http-port", host, http),
                Endpoint.of("--management-port", host, management),
                Endpoint.of("--cluster-port", member, cluster));
    }

    /** Tries each port for a moment, so that a taken one is reported before anything is opened, made or logged. */
    public void requireFree() {
        requireLocal(resp, "--host");
        requireLocal(cluster, "--cluster-host");
        Map<Integer, String> flags = new HashMap<>();
        for (Endpoint endpoint : List.of(resp, http, management, cluster)) {
            int port = endpoint.address().getPort();
            String other = flags.put(port, endpoint.flag());
            if (other != null && port != 0) {
                throw new StartFailure(other + " and " + endpoint.flag() + " are both " + port + "; they must differ");
            }
            try {
                tryToListen(endpoint.address());
            } catch (IOException e) {
                throw endpoint.cannotListen(e);
            }
        }
    }

    private static void tryToListen(InetSocketAddress address) throws IOException {
        try (var socket = new ServerSocket()) {
            socket.bind(address);
        }
    }

    private static void requireLocal(Endpoint endpoint, String flag) {
        try {
            tryToListen(new InetSocketAddress(endpoint.address().getAddress(), 0));
        } catch (IOException e) {
            throw new StartFailure(
                    "cannot listen on %s: %s; %s must be an address of this machine"
                            .formatted(endpoint.host(), e.getMessage(), flag),
                    e);
        }
    }

    public static InetAddress resolve(String flag, String host) {
        if (!HOST.matcher(host).matches()) {
            throw new StartFailure(flag + ": '" + host + "' is not a host name or an IP address");
        }
        try {
            return InetAddress.getAllByName(host)[0];
        } catch (UnknownHostException e) {
            throw new StartFailure(flag + ": cannot resolve '" + host + "'", e);
        }
    }
}
