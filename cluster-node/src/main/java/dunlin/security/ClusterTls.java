package dunlin.security;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Map;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLEngineResult;
import javax.net.ssl.SSLException;
import javax.net.ssl.SSLSession;
import org.apache.pekko.actor.setup.Setup;
import org.apache.pekko.remote.artery.tcp.SSLEngineProvider;
import org.apache.pekko.remote.artery.tcp.SSLEngineProviderSetup;
import scala.Option;

/** Mutual TLS on the cluster port. */
public final class ClusterTls implements SSLEngineProvider {
    private static final int HANDSHAKE_BYTES = 256 << 10;
    private static final int HANDSHAKE_TURNS = 4;

    private final Tls tls;

    /** Throws if a node with these very files would not let this one in, since a join would then wait for ever. */
    public ClusterTls(Tls tls) throws IOException {
        this.tls = tls;
        SSLEngine client = tls.client();
        SSLEngine server = tls.server();
        ByteBuffer toServer = ByteBuffer.allocate(HANDSHAKE_BYTES);
        ByteBuffer toClient = ByteBuffer.allocate(HANDSHAKE_BYTES);
        try {
            client.beginHandshake();
            server.beginHandshake();
            for (int turn = 0; turn < HANDSHAKE_TURNS; turn++) {
                advance(client, toClient, toServer);
                advance(server, toServer, toClient);
            }
        } catch (SSLException e) {
            throw new IOException(
                    "the node's own certificate must be valid, come from this authority, and be for both servers and clients ("
                            + e.getMessage() + ")",
                    e);
        }
    }

    /** Settings to merge into those of the actor system. */
    public Config pekkoConfig() {
        return ConfigFactory.parseMap(Map.of("pekko.remote.artery.transport", "tls-tcp"));
    }

    public Setup setup() {
        return SSLEngineProviderSetup.create(_ -> this);
    }

    @Override
    public SSLEngine createServerSSLEngine(String host, int port) {
        return tls.server();
    }

    @Override
    public SSLEngine createClientSSLEngine(String host, int port) {
        return tls.client();
    }

    @Override
    public Option<Throwable> verifyClientSession(String host, SSLSession session) {
        return Option.empty();
    }

    @Override
    public Option<Throwable> verifyServerSession(String host, SSLSession session) {
        return Option.empty();
    }

    /** Takes one side's handshake as far as it goes without the other. */
    private static void advance(SSLEngine side, ByteBuffer in, ByteBuffer out) throws SSLException {
        ByteBuffer plain = ByteBuffer.allocate(side.getSession().getApplicationBufferSize());
        in.flip();
        for (boolean more = true; more; ) {
            more = switch (side.getHandshakeStatus()) {
                case NEED_TASK -> {
                    side.getDelegatedTask().run();
                    yield true;
                }
                case NEED_WRAP -> side.wrap(plain.slice(0, 0), out).getStatus() == SSLEngineResult.Status.OK;
                case NEED_UNWRAP -> side.unwrap(in, plain).getStatus() == SSLEngineResult.Status.OK;
                default -> false;
            };
        }
        in.compact();
    }
}
