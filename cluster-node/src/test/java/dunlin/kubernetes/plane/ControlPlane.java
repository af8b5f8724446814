package dunlin.kubernetes.plane;

import static org.awaitility.Awaitility.await;

import dunlin.faults.Shell;
import io.fabric8.kubernetes.client.Config;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientBuilder;
import io.fabric8.kubernetes.client.KubernetesClientException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;

/** etcd, the API server, the controller manager and the scheduler, each with the rights that it has in a real cluster. */
public final class ControlPlane implements AutoCloseable {
    /** The first address of the Services' range, which belongs to the Service {@code kubernetes}. */
    public static final String ADDRESS = "10.78.0.1";

    /** The bridge that has that address. Nothing leads out of its network. */
    public static final String BRIDGE = "cluster";

    /** Long enough for a whole rollout on a busy machine. Only a run that fails ever waits so long. */
    public static final Duration PATIENCE = Duration.ofMinutes(4);

    private static final String ADMINISTRATORS = "system:masters";

    private final Path folder;
    private final Map<Program, Process> servers = new EnumMap<>(Program.class);
    private final String kubeconfig;
    private final AuditLog auditLog;
    private final KubernetesClient api;

    public ControlPlane(Path folder) throws IOException {
        this.folder = Files.createDirectories(folder);
        ip("link set dev lo up");
        // Without an address of its own, a bridge takes that of one of its ports, and changes it when that pod goes.
        ip("link add name " + BRIDGE + " address 02:00:00:00:00:01 type bridge");
        ip("address add " + ADDRESS + "/16 dev " + BRIDGE);
        ip("link set dev " + BRIDGE + " up");

        var credentials = new Credentials(folder);
        kubeconfig = credentials.kubeconfig("operator", ADMINISTRATORS);
        String controllers = credentials.kubeconfig("system:kube-controller-manager", "system:authenticated");
        String scheduler = credentials.kubeconfig("system:kube-scheduler", "system:authenticated");
        Config client = credentials.clientConfig("check", ADMINISTRATORS);
        auditLog = new AuditLog(folder);

        start(Program.ETCD, """
                --data-dir=etcd --unsafe-no-fsync --listen-peer-urls=http://127.0.0.1:2380
                --listen-client-urls=http://127.0.0.1:2379 --advertise-client-urls=http://127.0.0.1:2379
                """);
        // No kubelet renews the machines' leases, so nothing may taint them for that: neither here nor below.
        start(Program.KUBE_APISERVER, """
                --etcd-servers=http://127.0.0.1:2379 --service-cluster-ip-range=%1$s/24
                --bind-address=%1$s --advertise-address=%1$s --secure-port=443
                --tls-cert-file=server.crt --tls-private-key-file=server.key
                --token-auth-file=tokens.csv --authorization-mode=RBAC
                --service-account-issuer=https://kubernetes.default.svc
                --service-account-key-file=service-accounts.key --service-account-signing-key-file=service-accounts.key
                --disable-admission-plugins=TaintNodesByCondition %2$s
                """.formatted(ADDRESS, AuditLog.FLAGS));
        api = new KubernetesClientBuilder().withConfig(client).build();
        await("the API server")
                .atMost(PATIENCE)
                .failFast(this::requireRunning)
                .ignoreException(KubernetesClientException.class)
                .until(() -> "ok".equals(api.raw("/readyz")));

        start(Program.KUBE_CONTROLLER_MANAGER, """
                --kubeconfig=%s --secure-port=0 --leader-elect=false --use-service-account-credentials
                --root-ca-file=ca.crt --flex-volume-plugin-dir=plugins --controllers=*,-node-lifecycle-controller
                """.formatted(controllers));
        start(Program.KUBE_SCHEDULER, "--kubeconfig=%s --secure-port=0 --leader-elect=false".formatted(scheduler));
        await("the controllers")
                .atMost(PATIENCE)
                .failFast(this::requireRunning)
                .until(() -> api.serviceAccounts()
                                .inNamespace("default")
                                .withName("default")
                                .get()
                        != null);
    }

    /** A client that may do anything. Any thread may use it. */
    public KubernetesClient api() {
        return api;
    }

    public AuditLog auditLog() {
        return auditLog;
    }

    /** Runs the real kubectl as an administrator. It must succeed, and this gives what it printed. */
    public String kubectl(String... arguments) {
        List<String> words = new ArrayList<>(List.of("--kubeconfig=" + kubeconfig));
        words.addAll(List.of(arguments));
        return Program.KUBECTL.run(folder, words);
    }

    public void requireRunning() {
        servers.forEach((program, process) -> {
            if (!process.isAlive()) {
                throw new AssertionError(program + " has exited; see " + log(program));
            }
        });
    }

    private void start(Program program, String flags) throws IOException {
        ProcessBuilder command = program.command(folder, List.of(flags.strip().split("\\s+")));
        command.redirectErrorStream(true).redirectOutput(log(program).toFile());
        servers.put(program, command.start());
    }

    private Path log(Program program) {
        return folder.resolve(program + ".log");
    }

    private static void ip(String arguments) {
        Shell.run(List.of("ip"), arguments.split(" "));
    }

    @Override
    public void close() {
        api.close();
        servers.values().forEach(server -> server.destroyForcibly().onExit().join());
    }
}
