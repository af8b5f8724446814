package dunlin.bench.driver;

import dunlin.bench.host.Scratch;
import dunlin.bench.measure.BenchFailure;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.UUID;

/** Another server that speaks the vector set commands. */
public final class Peer {
    public static final String FLAG_HELP =
            "An idle server with vector sets, such as Redis. One key is made there, and deleted.";

    private Peer() {}

    public static Clients at(String address, int connections) {
        try {
            URI uri = new URI("redis://" + address).parseServerAuthority();
            return new Clients(new InetSocketAddress(uri.getHost(), uri.getPort()), connections);
        } catch (URISyntaxException | IllegalArgumentException e) {
            throw new BenchFailure("--peer must be HOST:PORT, not '" + address + "'", e);
        }
    }

    /** A key that no one else uses, and that is deleted at the end. */
    public static String borrowKey(Clients peer, Scratch scratch) {
        String key = "dunlin-bench-" + UUID.randomUUID();
        scratch.own(() -> {
            try (RespClient cleaner = peer.connect()) {
                cleaner.call("DEL", key);
            }
        });
        return key;
    }
}
