package dunlin.kubernetes.plane;

import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.StandardOpenOption.CREATE;

import io.fabric8.kubernetes.client.Config;
import io.fabric8.kubernetes.client.ConfigBuilder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.UUID;

/** The keys, certificates and tokens of one control plane, made up for the run and kept in its folder. */
final class Credentials {
    private static final String SERVER = "https://" + ControlPlane.ADDRESS;
    private static final String KUBECONFIG = """
            apiVersion: v1
            kind: Config
            clusters: [{name: check, cluster: {server: "%s", certificate-authority: ca.crt}}]
            users: [{name: check, user: {token: "%s"}}]
            contexts: [{name: check, context: {cluster: check, user: check}}]
            current-context: check
            """;

    private final Path folder;

    Credentials(Path folder) {
        this.folder = folder;
        String certificate = "req -x509 -newkey rsa:2048 -nodes -days 2";
        openssl(certificate + " -subj /CN=kubernetes -keyout ca.key -out ca.crt");
        openssl(certificate + " -subj /CN=kube-apiserver -keyout server.key -out server.crt -CA ca.crt -CAkey ca.key"
                + " -addext basicConstraints=CA:FALSE -addext subjectAltName=IP:" + ControlPlane.ADDRESS);
        openssl("genrsa -out service-accounts.key 2048");
    }

    /** Adds a user, and gives the name of a kubeconfig for it. The API server reads its users once, at its start. */
    String kubeconfig(String user, String group) throws IOException {
        String name = user.replace(':', '-') + ".kubeconfig";
        Files.writeString(folder.resolve(name), KUBECONFIG.formatted(SERVER, addUser(user, group)));
        return name;
    }

    /** The same for a client in this process. The library would otherwise look for settings on this machine. */
    Config clientConfig(String user, String group) throws IOException {
        return new ConfigBuilder(Config.empty())
                .withAutoConfigure(false)
                .withMasterUrl(SERVER)
                .withCaCertFile(folder.resolve("ca.crt").toString())
                .withOauthToken(addUser(user, group))
                .withRequestTimeout((int) ControlPlane.PATIENCE.toMillis())
                // A refused eviction is an answer, and must not be repeated.
                .withRequestRetryBackoffLimit(0)
                .build();
    }

    private String addUser(String user, String group) throws IOException {
        String token = UUID.randomUUID().toString();
        Files.writeString(
                folder.resolve("tokens.csv"), String.join(",", token, user, user, group) + "\n", CREATE, APPEND);
        return token;
    }

    private void openssl(String arguments) {
        Program.OPENSSL.run(folder, List.of(arguments.split(" ")));
    }
}
