package dunlin.node.settings;

import dunlin.persistence.StartFailure;
import dunlin.security.ClusterTls;
import dunlin.security.Gate;
import dunlin.security.Keys;
import dunlin.security.Tls;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import picocli.CommandLine.Option;

/** The flags of TLS, and the rule that a node beyond loopback needs a key. */
public final class SecurityFlags {
    @Option(
            names = "--tls-cert",
            paramLabel = "FILE",
            description = "A PEM certificate chain. Turns on TLS for RESP and HTTP.")
    String certificate = "";

    @Option(names = "--tls-key", paramLabel = "FILE", description = "Its PEM private key.")
    String key = "";

    @Option(
            names = "--cluster-ca",
            paramLabel = "FILE",
            description = "The PEM authority of the nodes' certificates. Turns on mutual TLS between nodes.")
    String authority = "";

    @Option(
            names = "--cluster-cert",
            paramLabel = "FILE",
            description = "The certificate chain to show other nodes. Default: --tls-cert.")
    String clusterCertificate = "";

    @Option(names = "--cluster-key", paramLabel = "FILE", description = "Its private key. Default: --tls-key.")
    String clusterKey = "";

    @Option(names = "--allow-unauthenticated", description = "Listens beyond loopback without DUNLIN_API_KEY.")
    boolean allowUnauthenticated;

    public Gate gate(Map<String, String> environment, Addresses at) {
        Keys keys = Keys.from(environment);
        for (Endpoint endpoint : List.of(at.resp(), at.cluster())) {
            if (!endpoint.isLoopback() && !keys.areSet() && !allowUnauthenticated) {
                throw new StartFailure("whoever can reach " + endpoint.host() + " could read and change every set; set "
                        + Keys.API_KEY + ", or give --allow-unauthenticated");
            }
        }
        requireBoth("--tls", certificate, key);
        try {
            return new Gate(keys, certificate.isEmpty() ? null : new Tls(Path.of(certificate), Path.of(key), null));
        } catch (IOException e) {
            throw new StartFailure("--tls-cert and --tls-key: " + e.getMessage(), e);
        }
    }

    public Optional<ClusterTls> betweenNodes() {
        requireBoth("--cluster", clusterCertificate, clusterKey);
        boolean own = !clusterCertificate.isEmpty();
        if (authority.isEmpty()) {
            if (own) {
                throw new StartFailure("--cluster-cert needs --cluster-ca");
            }
            return Optional.empty();
        }
        if (!own && certificate.isEmpty()) {
            throw new StartFailure("--cluster-ca needs --cluster-cert and --cluster-key, or --tls-cert and --tls-key");
        }
        try {
            return Optional.of(new ClusterTls(new Tls(
                    Path.of(own ? clusterCertificate : certificate),
                    Path.of(own ? clusterKey : key),
                    Path.of(authority))));
        } catch (IOException e) {
            throw new StartFailure("--cluster-ca: " + e.getMessage(), e);
        }
    }

    /** The same, for a node in a process of its own. */
    public List<String> asFlags() {
        return List.of(
                "--tls-cert=" + certificate,
                "--tls-key=" + key,
                "--cluster-ca=" + authority,
                "--cluster-cert=" + clusterCertificate,
                "--cluster-key=" + clusterKey,
                "--allow-unauthenticated=" + allowUnauthenticated);
    }

    private static void requireBoth(String prefix, String certificateFile, String keyFile) {
        if (certificateFile.isEmpty() != keyFile.isEmpty()) {
            throw new StartFailure(prefix + "-cert and " + prefix + "-key go together");
        }
    }
}
