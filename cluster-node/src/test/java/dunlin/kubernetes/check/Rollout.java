package dunlin.kubernetes.check;

import static dunlin.kubernetes.check.Deployment.CURRENT;
import static dunlin.kubernetes.check.Deployment.NODES;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;

/** A new tag takes the nodes from the release to this build. */
final class Rollout {
    private Rollout() {}

    static String play(Deployment deployment) throws IOException {
        deployment.apply(CURRENT, NODES);
        assertThat(deployment.kubectl("rollout", "status", "statefulset/dunlin"))
                .contains("rolling update complete");
        deployment.awaitCluster(CURRENT, NODES);
        JsonNode format = deployment
                .await("the cluster's format to rise")
                .until(
                        () -> deployment.cluster().get("format"),
                        each -> each.get("version").equals(each.get("newest")));
        return "from the release to this build and format " + format.get("version");
    }
}
