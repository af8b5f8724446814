package dunlin.kubernetes.check;

import static dunlin.kubernetes.check.Deployment.CURRENT;
import static dunlin.kubernetes.check.Deployment.NAMESPACE;
import static dunlin.kubernetes.check.Deployment.NODES;
import static dunlin.kubernetes.check.Deployment.podName;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.stream.IntStream;

/** The number of replicas changes. */
final class Scaling {
    private static final int MOST = 5;

    private Scaling() {}

    /** Of the two pods that go together, one is drained first and the other hands its slots over as it stops. */
    static String upAndDown(Deployment deployment) throws IOException {
        deployment.apply(CURRENT, MOST);
        deployment.awaitCluster(CURRENT, MOST);
        deployment
                .await("slots on the new nodes")
                .until(() -> IntStream.range(NODES, MOST).allMatch(ordinal -> slots(deployment, ordinal) > 0));
        assertThat(deployment.dunlin("status")).contains(podName(MOST - 1));

        deployment.dunlin("drain", podName(MOST - 1));
        deployment.await("the drained node to be empty").until(() -> slots(deployment, MOST - 1) == 0);
        deployment.apply(CURRENT, NODES);
        deployment.awaitCluster(CURRENT, NODES);
        awaitClaims(deployment, NODES);
        return "from %d nodes to %d and back".formatted(NODES, MOST);
    }

    /** All nodes stop together and lose their volumes, so this build founds a cluster on the database alone. */
    static String toZeroAndBack(Deployment deployment) throws IOException {
        deployment.underLoad(_ -> "");
        deployment.apply(CURRENT, 0);
        deployment.awaitCluster(CURRENT, 0);
        awaitClaims(deployment, 0);
        deployment.apply(CURRENT, NODES);
        deployment.awaitCluster(CURRENT, NODES);
        return "to no node and back, on empty volumes, with all " + deployment.requireNothingLost() + " elements";
    }

    private static int slots(Deployment deployment, int ordinal) {
        return deployment
                .cluster()
                .get("nodes")
                .valueStream()
                .filter(node -> node.get("name").asText().equals(podName(ordinal)))
                .mapToInt(node -> node.get("slots").asInt())
                .sum();
    }

    private static void awaitClaims(Deployment deployment, int nodes) {
        var claims = deployment
                .plane
                .api()
                .persistentVolumeClaims()
                .inNamespace(NAMESPACE)
                .withLabel("app.kubernetes.io/name", "dunlin");
        deployment
                .await("the volumes of the removed pods to go")
                .until(() -> claims.list().getItems().size() == nodes);
    }
}
