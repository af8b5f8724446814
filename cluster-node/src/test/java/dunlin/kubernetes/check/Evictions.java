package dunlin.kubernetes.check;

import static dunlin.kubernetes.check.Deployment.CURRENT;
import static dunlin.kubernetes.check.Deployment.NAMESPACE;
import static dunlin.kubernetes.check.Deployment.NODES;
import static org.assertj.core.api.Assertions.assertThat;

import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.policy.v1.EvictionBuilder;
import io.fabric8.kubernetes.client.KubernetesClientException;
import io.fabric8.kubernetes.client.readiness.Readiness;
import java.util.concurrent.atomic.AtomicInteger;

/** One pod's machine is drained. Another pod's eviction is tried again and again, and goes through once the first is back. */
final class Evictions {
    private static final int TOO_MANY_REQUESTS = 429;

    private Evictions() {}

    static String play(Deployment deployment) {
        Pod first = deployment.pod(0).require();
        Pod second = deployment.pod(1).require();
        String machine = first.getSpec().getNodeName();
        deployment.kubectl("cordon", machine);
        deployment.await("the first eviction").until(() -> evict(deployment, first));

        var refusals = new AtomicInteger();
        deployment.await("the second eviction").until(() -> {
            refusals.incrementAndGet();
            return evict(deployment, second);
        });
        assertThat(refusals.decrementAndGet())
                .as("the refusals of the second eviction")
                .isPositive();
        Pod successor = deployment.pod(0).require();
        assertThat(Deployment.uid(successor)).isNotEqualTo(Deployment.uid(first));
        assertThat(Readiness.isPodReady(successor))
                .as("the first pod was back before the second went")
                .isTrue();
        assertThat(successor.getSpec().getNodeName()).isNotEqualTo(machine);

        deployment.kubectl("uncordon", machine);
        deployment.awaitSuccessor(second);
        deployment.awaitCluster(CURRENT, NODES);
        return "a second eviction is refused " + refusals + " times, until the first pod is back";
    }

    /** The request that {@code kubectl drain} makes. Says whether the disruption budget allowed it. */
    private static boolean evict(Deployment deployment, Pod pod) {
        String name = pod.getMetadata().getName();
        var eviction = new EvictionBuilder()
                .withNewMetadata()
                .withName(name)
                .endMetadata()
                .build();
        try {
            deployment
                    .plane
                    .api()
                    .raw("/api/v1/namespaces/" + NAMESPACE + "/pods/" + name + "/eviction", "POST", eviction);
            return true;
        } catch (KubernetesClientException e) {
            if (e.getCode() != TOO_MANY_REQUESTS) {
                throw e;
            }
            assertThat(e).hasMessageContaining("disruption budget");
            return false;
        }
    }
}
