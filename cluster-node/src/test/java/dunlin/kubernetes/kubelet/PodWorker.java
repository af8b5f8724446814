package dunlin.kubernetes.kubelet;

import static java.net.HttpURLConnection.HTTP_CONFLICT;
import static java.net.HttpURLConnection.HTTP_NOT_FOUND;
import static java.util.Objects.requireNonNull;

import dunlin.kubernetes.plane.Exit;
import io.fabric8.kubernetes.api.model.Container;
import io.fabric8.kubernetes.api.model.DeleteOptionsBuilder;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Takes one pod from its start to its deletion, on a thread of its own. An interrupt kills the container. */
final class PodWorker {
    private static final Duration TICK = Duration.ofMillis(50);
    private static final Duration FIRST_BACK_OFF = Duration.ofSeconds(10);

    private final KubernetesClient api;
    private final Names names;
    private final Events events;
    private final Pod pod;
    private final Container spec;
    private final Image image;
    private final Path folder;

    /** The grace period of the pod's deletion, once there is one. */
    private volatile @Nullable Duration deletion;

    private volatile @Nullable RunningContainer container;
    private @Nullable PodState reported;
    private int restarts;

    PodWorker(KubernetesClient api, Names names, Events events, Pod pod, Image image, Path folder) {
        this.api = api;
        this.names = names;
        this.events = events;
        this.pod = pod;
        this.image = image;
        this.folder = folder;
        spec = pod.getSpec().getContainers().getFirst();
    }

    void delete(Duration grace) {
        deletion = grace;
    }

    Exit exec(List<String> command, Duration limit) throws IOException {
        return requireNonNull(container, name() + " has not started").exec(command, limit);
    }

    String log() throws IOException {
        Path log = folder.resolve("log");
        return Files.exists(log) ? Files.readString(log) : "";
    }

    void run() throws IOException, InterruptedException {
        requireSupported();
        Files.createDirectories(folder);
        try (var sandbox = new Sandbox(name())) {
            events.note(
                    name() + " has " + spec.getImage() + " at " + sandbox.address() + ", in " + folder.getFileName());
            var environment = new Environment(api, pod, sandbox.address());
            List<Mount> volumes = new Volumes(api, pod, environment, folder).prepare();
            int status = runContainer(sandbox, environment, volumes);
            // As with a kubelet, the first restart is at once, and the wait before each later one doubles.
            for (Duration wait = Duration.ZERO; backOff(wait, sandbox); ) {
                restarts++;
                status = runContainer(sandbox, environment, volumes);
                wait = wait.isZero() ? FIRST_BACK_OFF : wait.multipliedBy(2);
            }
            report(PodState.ended(status, restarts), sandbox);
        }
        remove();
    }

    private void requireSupported() {
        boolean supported = pod.getSpec().getContainers().size() == 1
                && pod.getSpec().getInitContainers().isEmpty()
                && pod.getSpec().getRestartPolicy().equals("Always")
                && !pod.getSpec().getEnableServiceLinks()
                && spec.getEnvFrom().isEmpty()
                && (spec.getLifecycle() == null || spec.getLifecycle().getPostStart() == null);
        if (!supported) {
            throw new UnsupportedOperationException("The pod asks for something that has no stand-in");
        }
    }

    /** Says whether the container should start again. */
    private boolean backOff(Duration wait, Sandbox sandbox) throws InterruptedException {
        if (deletion == null) {
            report(PodState.backingOff(restarts), sandbox);
            Instant end = Instant.now().plus(wait);
            while (deletion == null && Instant.now().isBefore(end)) {
                Thread.sleep(TICK);
            }
        }
        return deletion == null;
    }

    /** Runs the container until it exits or must stop, and gives its exit status. */
    private int runContainer(Sandbox sandbox, Environment environment, List<Mount> volumes)
            throws IOException, InterruptedException {
        List<Mount> mounts = new ArrayList<>(volumes);
        mounts.addAll(names.write(pod, sandbox.address(), folder));
        var running = new RunningContainer(pod.getSpec(), image, environment, mounts, sandbox, folder);
        container = running;
        try (var prober = new Prober(spec, running, sandbox.address())) {
            watch(running, prober, sandbox, () -> deletion != null || prober.wantsRestart());
            if (!running.isRunning()) {
                events.warn(name() + " exited by itself with " + running.exitStatus());
                return running.exitStatus();
            }
            Duration grace = deletion;
            if (grace == null) {
                events.warn(name() + " failed its startup or liveness probe");
                grace = Duration.ofSeconds(pod.getSpec().getTerminationGracePeriodSeconds());
            }
            // The hook's time counts towards the grace period.
            Instant end = Instant.now().plus(grace);
            preStop(running, grace);
            events.note(name() + " gets SIGTERM");
            running.terminate();
            watch(running, prober, sandbox, () -> Instant.now().isAfter(end));
            if (running.isRunning()) {
                events.warn(name() + " outlasted its grace period");
            } else if (running.exitStatus() != 0) {
                events.warn(name() + " stopped with " + running.exitStatus());
            }
        } finally {
            running.kill();
        }
        return running.exitStatus();
    }

    private void preStop(RunningContainer running, Duration limit) throws IOException {
        if (spec.getLifecycle() != null && spec.getLifecycle().getPreStop() != null) {
            events.note(name() + " runs its preStop hook");
            var hook = requireNonNull(spec.getLifecycle().getPreStop().getExec(), "No stand-in for the hook");
            Exit exit = running.exec(hook.getCommand(), limit);
            if (exit.status() != 0) {
                events.warn(name() + " failed its preStop hook: " + exit.output());
            }
        }
    }

    /** Reports what the probes say, until the container exits or the condition holds. */
    private void watch(RunningContainer running, Prober prober, Sandbox sandbox, BooleanSupplier until)
            throws InterruptedException {
        while (running.isRunning() && !until.getAsBoolean()) {
            report(PodState.running(prober.isStarted(), prober.isReady(), restarts), sandbox);
            Thread.sleep(TICK);
        }
    }

    private void report(PodState state, Sandbox sandbox) {
        while (!state.equals(reported)) {
            Pod latest = api.resource(pod).get();
            if (latest == null
                    || !latest.getMetadata().getUid().equals(pod.getMetadata().getUid())) {
                return;
            }
            if (unlessOvertaken(
                    () -> api.resource(state.applyTo(latest, sandbox.address())).updateStatus())) {
                reported = state;
                events.note(name() + " " + state);
            }
        }
    }

    /** The precondition spares a successor of the same name. */
    private void remove() {
        var options = new DeleteOptionsBuilder()
                .withGracePeriodSeconds(0L)
                .withNewPreconditions(null, pod.getMetadata().getUid())
                .build();
        String path = "/api/v1/namespaces/" + pod.getMetadata().getNamespace() + "/pods/" + name();
        unlessOvertaken(() -> api.raw(path, "DELETE", options));
    }

    /** Says whether a request went through. It does not if someone else has changed or removed the pod meanwhile. */
    private static boolean unlessOvertaken(Runnable request) {
        try {
            request.run();
            return true;
        } catch (KubernetesClientException e) {
            if (e.getCode() != HTTP_CONFLICT && e.getCode() != HTTP_NOT_FOUND) {
                throw e;
            }
            return false;
        }
    }

    private String name() {
        return pod.getMetadata().getName();
    }
}
