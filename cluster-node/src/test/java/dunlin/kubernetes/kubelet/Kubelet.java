package dunlin.kubernetes.kubelet;

import static java.util.Objects.requireNonNull;

import dunlin.kubernetes.plane.ControlPlane;
import dunlin.kubernetes.plane.Endpoints;
import dunlin.kubernetes.plane.Exit;
import io.fabric8.kubernetes.api.model.Node;
import io.fabric8.kubernetes.api.model.NodeBuilder;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.Quantity;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.informers.SharedIndexInformer;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.jspecify.annotations.Nullable;

/** Registers three machines, and runs each pod that the scheduler puts on one of them. Any thread may call. */
public final class Kubelet implements AutoCloseable {
    private static final int MACHINES = 3;
    private static final Duration TICK = Duration.ofMillis(50);

    private final KubernetesClient api;
    private final Names names;
    private final Events events;
    private final Map<String, Image> images;
    private final Path folder;
    private final Provisioner provisioner;
    private final SharedIndexInformer<Pod> pods;
    private final Map<String, PodWorker> workersByUid = new ConcurrentHashMap<>();
    private final ExecutorService threads = Executors.newCachedThreadPool();
    private volatile @Nullable Exception failure;

    private interface Work {
        void run() throws IOException, InterruptedException;
    }

    /** @param images by the names that pods know them by */
    public Kubelet(KubernetesClient api, Endpoints endpoints, Events events, Map<String, Image> images, Path folder) {
        this.api = api;
        this.events = events;
        this.images = images;
        this.folder = folder;
        names = new Names(api, endpoints);
        for (int number = 1; number <= MACHINES; number++) {
            api.resource(machine(number)).create();
        }
        provisioner = new Provisioner(api, folder.resolve("volumes"));
        pods = api.pods().inAnyNamespace().inform();
        start(this::follow);
    }

    /** In place of {@code kubectl exec}, which needs a real kubelet. */
    public Exit exec(Pod pod, String... command) throws IOException {
        return requireNonNull(workersByUid.get(pod.getMetadata().getUid()))
                .exec(List.of(command), ControlPlane.PATIENCE);
    }

    /** In place of {@code kubectl logs}. */
    public String log(Pod pod) throws IOException {
        PodWorker worker = workersByUid.get(pod.getMetadata().getUid());
        return worker == null ? "" : worker.log();
    }

    public void requireRunning() {
        if (failure != null) {
            throw new AssertionError("The kubelet's stand-in failed: " + failure, failure);
        }
    }

    private void follow() throws InterruptedException {
        while (true) {
            provisioner.serveNewClaims();
            for (Pod pod : pods.getStore().list()) {
                if (pod.getSpec().getNodeName() != null) {
                    PodWorker worker =
                            workersByUid.computeIfAbsent(pod.getMetadata().getUid(), _ -> admit(pod));
                    if (pod.isMarkedForDeletion()) {
                        worker.delete(Duration.ofSeconds(pod.getMetadata().getDeletionGracePeriodSeconds()));
                    }
                }
            }
            Thread.sleep(TICK);
        }
    }

    private PodWorker admit(Pod pod) {
        String name = pod.getSpec().getContainers().getFirst().getImage();
        Image image = requireNonNull(images.get(name), "No stand-in for the image " + name);
        Path own = folder.resolve(
                "%02d-%s".formatted(workersByUid.size() + 1, pod.getMetadata().getName()));
        var worker = new PodWorker(api, names, events, pod, image, own);
        start(worker::run);
        return worker;
    }

    private void start(Work work) {
        threads.execute(() -> {
            try {
                work.run();
            } catch (IOException | InterruptedException | RuntimeException e) {
                // Closing interrupts all work, and after that nobody asks.
                failure = e;
            }
        });
    }

    private static Node machine(int number) {
        String name = "machine-" + number;
        Map<String, Quantity> room =
                Map.of("cpu", new Quantity("16"), "memory", new Quantity("64Gi"), "pods", new Quantity("110"));
        return new NodeBuilder()
                .withNewMetadata()
                .withName(name)
                .withLabels(Map.of("kubernetes.io/hostname", name, "topology.kubernetes.io/zone", "zone-" + number))
                .endMetadata()
                .withNewStatus()
                .withCapacity(room)
                .withAllocatable(room)
                .addNewCondition()
                .withType("Ready")
                .withStatus("True")
                .endCondition()
                .endStatus()
                .build();
    }

    @Override
    public void close() {
        threads.shutdownNow();
        threads.close();
        pods.close();
        provisioner.close();
    }
}
