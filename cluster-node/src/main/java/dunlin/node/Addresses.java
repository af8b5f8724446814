package dunlin.node;

import dunlin.persistence.StartFailure;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.net.ServerSocket;
import java.net.UnknownHostException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Where a node listens. */
record Addresses(Endpoint resp, Endpoint http, Endpoint management, Endpoint cluster) {
    private static final Pattern HOST = Pattern.compile("[\\w.-]+|\\[?[\\p{XDigit}.]*:[\\p{XDigit}.]*:[\\w:.%]*]?");
    private static final Pattern SEED = Pattern.compile("(.+):(\\d{1,5})");

    static Addresses of(String host, int resp, int http, int management, int cluster) {
        InetAddress address = resolve("--host", host);
        // A member needs one definite address, and no other node has reason to reach this one.
        InetAddress member = address.isAnyLocalAddress() ? InetAddress.getLoopbackAddress() : address;
        return new Addresses(
                Endpoint.of("--resp-port", address, resp),
                Endpoint.of("--http-port", address, http),
                Endpoint.of("--management-port", address, management),
                Endpoint.of("--cluster-port", member, cluster));
    }

    /** Refuses a list of seeds that names any node but this one. */
    void requireOnlySeed(String seeds) {
        for (String seed : seeds.split(",", -1)) {
            if (seed.isBlank()) {
                continue;
            }
            Matcher parts = SEED.matcher(seed.strip());
            if (!parts.matches()) {
                throw new StartFailure("--join takes HOST:PORT,... and not '" + seed + "'");
            }
            int port = cluster.address().getPort();
            if (Integer.parseInt(parts.group(2)) != port || !isThisHost(resolve("--join", parts.group(1)))) {
                throw new StartFailure("--join names %s, but this version runs only a one-node cluster, here at %s"
                        .formatted(seed.strip(), cluster.withPort(port)));
            }
        }
    }

    /** Tries each port for a moment, so that a taken one is reported before anything is opened, made or logged. */
    void requireFree() {
        InetAddress host = resp.address().getAddress();
        try {
            tryToListen(new InetSocketAddress(host, 0));
        } catch (IOException e) {
            throw new StartFailure(
                    "cannot listen on " + resp.host() + ": " + e.getMessage()
                            + "; --host must be an address of this machine",
                    e);
        }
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

    private boolean isThisHost(InetAddress address) {
        InetAddress host = resp.address().getAddress();
        try {
            return address.equals(host)
                    || (host.isAnyLocalAddress() && NetworkInterface.getByInetAddress(address) != null);
        } catch (IOException e) {
            throw new StartFailure("cannot list this machine's addresses: " + e.getMessage(), e);
        }
    }

    private static InetAddress resolve(String flag, String host) {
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
