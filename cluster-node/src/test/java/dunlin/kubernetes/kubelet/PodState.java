package dunlin.kubernetes.kubelet;

import io.fabric8.kubernetes.api.model.Container;
import io.fabric8.kubernetes.api.model.ContainerState;
import io.fabric8.kubernetes.api.model.ContainerStateBuilder;
import io.fabric8.kubernetes.api.model.ContainerStatusBuilder;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.PodBuilder;
import io.fabric8.kubernetes.api.model.PodCondition;
import io.fabric8.kubernetes.api.model.PodConditionBuilder;
import io.fabric8.kubernetes.api.model.PodIP;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;

/** What a kubelet reports of a pod. Its container either runs, waits for a restart, or has ended for good. */
record PodState(String phase, ContainerState container, boolean started, boolean ready, int restarts) {

    static PodState running(boolean started, boolean ready, int restarts) {
        var state = new ContainerStateBuilder().withNewRunning().endRunning();
        return new PodState("Running", state.build(), started, ready, restarts);
    }

    static PodState backingOff(int restarts) {
        var state = new ContainerStateBuilder()
                .withNewWaiting()
                .withReason("CrashLoopBackOff")
                .endWaiting();
        return new PodState("Running", state.build(), false, false, restarts);
    }

    static PodState ended(int exitStatus, int restarts) {
        var state = new ContainerStateBuilder()
                .withNewTerminated()
                .withExitCode(exitStatus)
                .endTerminated();
        return new PodState(exitStatus == 0 ? "Succeeded" : "Failed", state.build(), false, false, restarts);
    }

    /** Leaves the conditions that others have set, such as the scheduler's. */
    Pod applyTo(Pod pod, String address) {
        Container spec = pod.getSpec().getContainers().getFirst();
        List<PodCondition> own =
                List.of(condition("Initialized", true), condition("ContainersReady", ready), condition("Ready", ready));
        return new PodBuilder(pod)
                .editStatus()
                .withPhase(phase)
                .withPodIP(address)
                .withPodIPs(new PodIP(address))
                .removeMatchingFromConditions(
                        old -> own.stream().anyMatch(each -> each.getType().equals(old.getType())))
                .addAllToConditions(own)
                .withContainerStatuses(new ContainerStatusBuilder()
                        .withName(spec.getName())
                        .withImage(spec.getImage())
                        .withImageID(spec.getImage())
                        .withState(container)
                        .withStarted(started)
                        .withReady(ready)
                        .withRestartCount(restarts)
                        .build())
                .endStatus()
                .build();
    }

    private static PodCondition condition(String type, boolean holds) {
        return new PodConditionBuilder()
                .withType(type)
                .withStatus(holds ? "True" : "False")
                .withLastTransitionTime(
                        Instant.now().truncatedTo(ChronoUnit.SECONDS).toString())
                .build();
    }

    @Override
    public String toString() {
        return container.getRunning() != null
                ? ready ? "is ready" : started ? "is not ready" : "is starting"
                : container.getWaiting() != null ? "waits for a restart" : "has ended";
    }
}
