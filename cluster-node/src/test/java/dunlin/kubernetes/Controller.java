package dunlin.kubernetes;

import static org.assertj.core.api.Assertions.assertThat;

import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.PodBuilder;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

/** Creates and replaces the nodes' pods as the StatefulSet controller does, and keeps the Service's endpoints. */
final class Controller implements AutoCloseable {
    private final Manifest manifest;
    private final ApiServer api;
    private final Kubelet kubelet;
    private final PodNetwork network = new PodNetwork();
    private final List<RunningPod> pods = new CopyOnWriteArrayList<>();
    private final List<RunningPod> endpoints = new CopyOnWriteArrayList<>();

    Controller(Manifest manifest, ApiServer api, Path scratch) {
        this.manifest = manifest;
        this.api = api;
        kubelet = new Kubelet(manifest, api, scratch);
        network.avoidTakenPorts(manifest.container());
        Runtime.getRuntime().addShutdownHook(new Thread(this::close));
    }

    /** Starts all pods at once, and waits until they are ready. */
    void create(Image image) throws IOException {
        assertThat(manifest.nodes().getSpec().getPodManagementPolicy()).isEqualTo("Parallel");
        for (int ordinal = 0; ordinal < manifest.nodes().getSpec().getReplicas(); ordinal++) {
            pods.add(start(ordinal, image));
        }
        pods.forEach(RunningPod::awaitReady);
        endpoints.addAll(pods);
    }

    /** Replaces each pod from the highest ordinal down. The preStop wait is left out, as endpoints change at once here. */
    void update(Image image, Runnable afterEachPod) throws IOException, InterruptedException {
        assertThat(manifest.nodes().getSpec().getUpdateStrategy().getType()).isEqualTo("RollingUpdate");
        for (int ordinal = pods.size() - 1; ordinal >= 0; ordinal--) {
            RunningPod old = pods.get(ordinal);
            api.put(new PodBuilder(old.pod())
                    .editMetadata()
                    .withDeletionTimestamp(Instant.now().toString())
                    .endMetadata()
                    .build());
            endpoints.remove(old);
            old.terminate();

            RunningPod replacement = start(ordinal, image);
            pods.set(ordinal, replacement);
            replacement.awaitReady();
            endpoints.add(replacement);
            afterEachPod.run();
        }
    }

    /** The pods that are ready and not being deleted. Any thread may call this. */
    List<RunningPod> endpoints() {
        return List.copyOf(endpoints);
    }

    private RunningPod start(int ordinal, Image image) throws IOException {
        Pod pod = new PodBuilder()
                .withNewMetadata()
                .withName(manifest.nodes().getMetadata().getName() + "-" + ordinal)
                .withNamespace(manifest.namespace())
                .withLabels(manifest.labels())
                .endMetadata()
                .withSpec(manifest.pod())
                .withNewStatus()
                .withPhase("Running")
                .withPodIP(network.nextAddress())
                .endStatus()
                .build();
        api.put(pod);
        return kubelet.start(pod, image);
    }

    @Override
    public void close() {
        pods.forEach(RunningPod::kill);
    }
}
