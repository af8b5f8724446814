package dunlin.node.settings;

import dunlin.persistence.StartFailure;
import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.NetworkInterface;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The nodes that {@code --join} names. Their hosts are resolved, because Pekko knows a node by one spelling only. */
public record Seeds(List<Endpoint> endpoints) {
    private static final Pattern SEED = Pattern.compile("(.+):(\\d{1,5})");

    public static Seeds parse(String list) {
        List<Endpoint> endpoints = new ArrayList<>();
        for (String seed : list.split(",", -1)) {
            if (seed.isBlank()) {
                continue;
            }
            Matcher parts = SEED.matcher(seed.strip());
            if (!parts.matches() || Integer.parseInt(parts.group(2)) == 0) {
                throw new StartFailure("--join takes HOST:PORT,... and not '" + seed + "'");
            }
            InetAddress host = Addresses.resolve("--join", parts.group(1));
            endpoints.add(Endpoint.of(
                    "a port in --join",
                    host.isAnyLocalAddress() ? InetAddress.getLoopbackAddress() : host,
                    Integer.parseInt(parts.group(2))));
        }
        return new Seeds(endpoints);
    }

    public List<String> addresses() {
        return endpoints.stream()
                .map(seed -> seed.withPort(seed.address().getPort()))
                .distinct()
                .toList();
    }

    /**
     * The one address at which other nodes reach a node that listens on this host. For one that listens on all, it is the
     * seed that names it, else the address from which the first seed is reached, else loopback.
     */
    public InetAddress ownAddress(InetAddress host, int port) {
        if (!host.isAnyLocalAddress()) {
            if (host.isLoopbackAddress()
                    && !endpoints.stream()
                            .allMatch(seed -> seed.address().getAddress().isLoopbackAddress())) {
                throw new StartFailure(
                        "--join names an address beyond loopback, and nodes there cannot reach this one at "
                                + host.getHostAddress() + "; give --host or --cluster-host an address that they can");
            }
            return host;
        }
        if (endpoints.isEmpty()) {
            return InetAddress.getLoopbackAddress();
        }
        try (var socket = new DatagramSocket()) {
            for (Endpoint seed : endpoints) {
                InetAddress address = seed.address().getAddress();
                if (seed.address().getPort() == port && NetworkInterface.getByInetAddress(address) != null) {
                    return address;
                }
            }
            // This only looks up the route, and sends nothing.
            socket.connect(endpoints.getFirst().address());
            return socket.getLocalAddress();
        } catch (IOException e) {
            throw new StartFailure("cannot tell this node's address (" + e.getMessage() + "); give --cluster-host", e);
        }
    }
}
