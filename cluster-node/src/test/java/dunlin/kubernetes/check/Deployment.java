package dunlin.kubernetes.check;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dunlin.kubernetes.Overlay;
import dunlin.kubernetes.kubelet.Events;
import dunlin.kubernetes.kubelet.Kubelet;
import dunlin.kubernetes.plane.ControlPlane;
import dunlin.kubernetes.plane.Endpoints;
import dunlin.kubernetes.plane.Endpoints.Endpoint;
import dunlin.kubernetes.plane.Exit;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.client.dsl.PodResource;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.awaitility.Awaitility;
import org.awaitility.core.ConditionFactory;

/** The trial overlay on a control plane, changed as {@code docs/kubernetes.md} tells an operator to change it. */
final class Deployment {
    static final String NAMESPACE = "dunlin-trial";
    static final int NODES = 3;

    /** The tags of the two images, and the versions that their nodes report. */
    static final String RELEASED = "0.1.0";

    static final String CURRENT = "99.0.0";

    private static final String KUSTOMIZATION = """
            resources: [../trial]
            images: [{name: dunlin, newTag: %s}]
            replicas: [{name: dunlin, count: %d}]
            """;

    final ControlPlane plane;
    final Kubelet kubelet;

    /** A copy of {@code k8s/}. */
    final Path manifests;

    private final Endpoints endpoints;
    private final Events events;
    private final Load load = new Load(this::endpoints);
    private boolean installed;

    interface Action {
        /** Says in a few words what it has shown. */
        String play(Deployment deployment) throws IOException;
    }

    Deployment(ControlPlane plane, Kubelet kubelet, Endpoints endpoints, Events events, Path folder)
            throws IOException {
        this.plane = plane;
        this.kubelet = kubelet;
        this.endpoints = endpoints;
        this.events = events;
        manifests = Overlay.copyAll(folder);
    }

    boolean isInstalled() {
        return installed;
    }

    String install(String version) throws IOException {
        apply(version, NODES);
        // The nodes exit and are restarted until PostgreSQL is up, so a warning is no failure yet.
        patiently("the first pods").until(() -> endpoints().size() == NODES);
        List<String> exits = events.takeWarnings();
        assertThat(exits).allMatch(warning -> warning.matches("dunlin-\\d exited by itself with 1"));
        awaitCluster(version, NODES);
        assertThat(nodePods())
                .extracting(pod -> pod.getSpec().getNodeName())
                .as("the pods' machines")
                .doesNotHaveDuplicates();
        load.createSets();
        installed = true;
        return "%d nodes of %s on as many machines, after %d restarts"
                .formatted(NODES, version.equals(RELEASED) ? "the release" : "this build", exits.size());
    }

    void apply(String version, int nodes) throws IOException {
        Path overlay = Files.createDirectories(manifests.resolve("overlays/check"));
        Files.writeString(overlay.resolve("kustomization.yaml"), KUSTOMIZATION.formatted(version, nodes), UTF_8);
        plane.kubectl("apply", "--warnings-as-errors", "--kustomize", overlay.toString());
    }

    /** No client may get an error meanwhile, and all that was ever acknowledged must be there afterwards. */
    String underLoad(Action action) throws IOException {
        load.start();
        String shown;
        try {
            awaitProgress();
            shown = action.play(this);
            awaitProgress();
        } finally {
            load.stop();
        }
        requireHealthy();
        requireNothingLost();
        return shown + "; " + load.summary();
    }

    /** Gives the number of elements that it has checked. */
    int requireNothingLost() {
        return load.requireStored();
    }

    /** Waits until the Service has just these pods, and each of them sees all as one cluster. */
    void awaitCluster(String version, int nodes) {
        List<String> names =
                IntStream.range(0, nodes).mapToObj(Deployment::podName).toList();
        List<String> members =
                names.stream().map(name -> name + " up " + version).toList();
        await(nodes + " nodes of " + version).untilAsserted(() -> {
            assertThat(nodePods())
                    .extracting(pod -> pod.getMetadata().getName())
                    .containsExactlyElementsOf(names);
            List<Endpoint> ready = endpoints();
            assertThat(ready).extracting(Endpoint::pod).containsExactlyInAnyOrderElementsOf(names);
            for (Endpoint endpoint : ready) {
                JsonNode cluster = new Http(endpoint).get("/v1/cluster");
                assertThat(cluster.get("nodes").valueStream().map(Deployment::describe))
                        .containsExactlyInAnyOrderElementsOf(members);
                assertThat(cluster.path("lost"))
                        .as("the nodes that went without a clean stop")
                        .isEmpty();
            }
        });
    }

    /** A wait that ends at once if a client, a pod or the control plane is in trouble. */
    ConditionFactory await(String goal) {
        return patiently(goal).failFast(this::requireHealthy);
    }

    String kubectl(String... arguments) {
        return plane.kubectl(Stream.concat(Stream.of("--namespace=" + NAMESPACE), Stream.of(arguments))
                .toArray(String[]::new));
    }

    /** Runs a client command in the first pod, with no flag for an address or a key. It must succeed. */
    String dunlin(String... arguments) throws IOException {
        Exit exit = kubelet.exec(
                pod(0).require(),
                Stream.concat(Stream.of("dunlin"), Stream.of(arguments)).toArray(String[]::new));
        assertThat(exit.status()).as(exit.output()).isZero();
        return exit.output();
    }

    /** What the Service {@code dunlin} routes to. */
    List<Endpoint> endpoints() {
        return endpoints.ready(NAMESPACE, "dunlin");
    }

    /** {@code GET /v1/cluster}, from the first pod. */
    JsonNode cluster() {
        Endpoint first = endpoints().stream()
                .filter(each -> each.pod().equals(podName(0)))
                .findAny()
                .orElseThrow();
        return new Http(first).get("/v1/cluster");
    }

    PodResource pod(int ordinal) {
        return plane.api().pods().inNamespace(NAMESPACE).withName(podName(ordinal));
    }

    /** Waits for the pod that takes the place of one that is being deleted. */
    Pod awaitSuccessor(Pod old) {
        return await("another " + old.getMetadata().getName())
                .until(() -> plane.api().resource(old).get(), pod -> pod != null && !uid(pod).equals(uid(old)));
    }

    List<Pod> nodePods() {
        return plane.api()
                .pods()
                .inNamespace(NAMESPACE)
                .withLabel("app.kubernetes.io/name", "dunlin")
                .list()
                .getItems();
    }

    static String podName(int ordinal) {
        return "dunlin-" + ordinal;
    }

    static String uid(Pod pod) {
        return pod.getMetadata().getUid();
    }

    private void awaitProgress() {
        await("the clients to write to each of their sets").until(load.nextRound());
    }

    private ConditionFactory patiently(String goal) {
        return Awaitility.await(goal)
                .atMost(ControlPlane.PATIENCE)
                .pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(250))
                .failFast(this::requireRunning);
    }

    private void requireRunning() {
        plane.requireRunning();
        kubelet.requireRunning();
    }

    private void requireHealthy() {
        requireRunning();
        assertThat(events.takeWarnings()).as("what went wrong with pods").isEmpty();
        load.requireNoError();
    }

    private static String describe(JsonNode node) {
        return node.get("name").asText() + " " + node.get("state").asText() + " "
                + node.get("version").asText();
    }
}
