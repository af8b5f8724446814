package dunlin.node;

import dunlin.node.settings.Addresses;
import dunlin.node.settings.Endpoint;
import dunlin.persistence.StartFailure;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * Gives each node on one machine ports of its own. Free ports are chosen here and not by the nodes, since each must
 * know the others' before it starts, and comes back on the same ones.
 */
final class PortRanges {
    private static final int LAST_PORT = 65_535;

    private final int nodes;
    private final Map<Integer, Endpoint> claims = new HashMap<>();

    private PortRanges(int nodes) {
        this.nodes = nodes;
    }

    /** Counts up from the first node's ports, and checks that all are free. */
    static List<Addresses> spread(Addresses first, int nodes) {
        var ranges = new PortRanges(nodes);
        endpoints(first).forEach(ranges::claim);
        // This also tries the host, before a free port is sought on it.
        first.requireFree();
        List<Addresses> all = IntStream.range(0, nodes)
                .mapToObj(node -> Addresses.of(
                        first.resp().host(),
                        ranges.port(first.resp(), node),
                        ranges.port(first.http(), node),
                        ranges.port(first.management(), node),
                        ranges.port(first.cluster(), node)))
                .toList();
        all.forEach(Addresses::requireFree);
        return all;
    }

    static List<Endpoint> endpoints(Addresses at) {
        return List.of(at.resp(), at.http(), at.management(), at.cluster());
    }

    private void claim(Endpoint first) {
        int from = first.address().getPort();
        if (from == 0) {
            return;
        }
        if (from + nodes - 1 > LAST_PORT) {
            throw new StartFailure("%s %d leaves no room for %d nodes, since the last port is %d"
                    .formatted(first.flag(), from, nodes, LAST_PORT));
        }
        for (int port = from; port < from + nodes; port++) {
            Endpoint other = claims.put(port, first);
            if (other != null) {
                throw new StartFailure("%s %d and %s %d overlap; they must be at least %d apart, a port for each node"
                        .formatted(other.flag(), other.address().getPort(), first.flag(), from, nodes));
            }
        }
    }

    private int port(Endpoint first, int node) {
        if (first.address().getPort() != 0) {
            return first.address().getPort() + node;
        }
        InetAddress host = first.address().getAddress();
        while (true) {
            try (var socket = new ServerSocket(0, 1, host)) {
                if (claims.putIfAbsent(socket.getLocalPort(), first) == null) {
                    return socket.getLocalPort();
                }
            } catch (IOException e) {
                throw first.cannotListen(e);
            }
        }
    }
}
