package dunlin.security;

import dunlin.ops.Certificates;
import java.io.IOException;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Makes the TLS engines of a certificate and its key, and follows their files when they are renewed. Any thread may call. */
public final class Tls {
    private static final Logger LOG = LoggerFactory.getLogger(Tls.class);
    private static final String[] PROTOCOLS = {"TLSv1.3", "TLSv1.2"};
    private static final Duration LOOK_INTERVAL = Duration.ofSeconds(1);

    private final Path certificate;
    private final Path key;
    private final @Nullable Path authority;
    private SSLContext context;
    private List<FileTime> times;
    private long lookedAt = System.nanoTime();

    /**
     * @param authority if there is one, the other side must show a certificate that it has signed
     * @throws IOException with a line for the operator
     */
    public Tls(Path certificate, Path key, @Nullable Path authority) throws IOException {
        this.certificate = certificate;
        this.key = key;
        this.authority = authority;
        times = fileTimes();
        context = load();
    }

    public SSLEngine server() {
        SSLEngine engine = engine(false);
        engine.setNeedClientAuth(authority != null);
        return engine;
    }

    /** The server's name is not checked: nodes know each other by addresses that change, and by their authority. */
    SSLEngine client() {
        return engine(true);
    }

    private SSLEngine engine(boolean client) {
        SSLEngine engine = current().createSSLEngine();
        engine.setUseClientMode(client);
        engine.setEnabledProtocols(PROTOCOLS);
        return engine;
    }

    private synchronized SSLContext current() {
        if (System.nanoTime() - lookedAt < LOOK_INTERVAL.toNanos()) {
            return context;
        }
        lookedAt = System.nanoTime();
        List<FileTime> now = fileTimes();
        if (!now.equals(times)) {
            times = now;
            try {
                context = load();
                LOG.info("New connections use the renewed {}", certificate);
            } catch (IOException e) {
                LOG.warn("The previous certificate stays in use: {}", e.getMessage());
            }
        }
        return context;
    }

    private List<FileTime> fileTimes() {
        return Stream.concat(Stream.of(certificate, key), Stream.ofNullable(authority))
                .map(file -> FileTime.fromMillis(file.toFile().lastModified()))
                .toList();
    }

    private SSLContext load() throws IOException {
        List<Certificate> chain = Certificates.read(certificate);
        try {
            // This store is never written, and needs no real password.
            char[] password = {'-'};
            KeyStore store = KeyStore.getInstance("JKS");
            store.load(null, null);
            store.setKeyEntry(
                    "node",
                    PrivateKeys.read(key, chain.getFirst().getPublicKey()),
                    password,
                    chain.toArray(Certificate[]::new));
            KeyManagerFactory keys = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
            keys.init(store, password);
            SSLContext loaded = SSLContext.getInstance("TLS");
            loaded.init(keys.getKeyManagers(), authority == null ? null : Certificates.trust(authority), null);
            return loaded;
        } catch (GeneralSecurityException e) {
            throw new IOException("cannot use " + certificate + ": " + e.getMessage(), e);
        }
    }
}
