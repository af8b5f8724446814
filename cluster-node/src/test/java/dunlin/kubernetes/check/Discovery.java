package dunlin.kubernetes.check;

import static dunlin.kubernetes.check.Deployment.CURRENT;
import static dunlin.kubernetes.check.Deployment.NAMESPACE;
import static dunlin.kubernetes.check.Deployment.NODES;
import static org.assertj.core.api.Assertions.assertThat;

import dunlin.kubernetes.plane.AuditLog.Request;
import io.fabric8.kubernetes.api.model.Pod;
import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** A pod's token lists pods only with the RoleBinding. Without it, the pod finds a running cluster in the database. */
final class Discovery {
    private static final String ACCOUNT = "system:serviceaccount:" + NAMESPACE + ":dunlin";

    private Discovery() {}

    static String play(Deployment deployment) throws IOException {
        Set<String> granted = permissions(deployment);
        deployment.kubectl("delete", "rolebinding", "dunlin-discovery");
        granted.removeAll(permissions(deployment));
        assertThat(granted).as("what the RoleBinding grants").containsExactly("pods [] [] [list]");

        Pod old = deployment.pod(NODES - 1).require();
        deployment.kubectl("delete", "pod", old.getMetadata().getName(), "--wait=false");
        Pod pod = deployment.awaitSuccessor(old);
        // A second refusal shows that it goes on asking.
        deployment.await("two refusals").until(() -> requests(deployment, pod).size() >= 2);
        assertThat(requests(deployment, pod)).containsOnly(new Request(ACCOUNT, "list pods", 403, ""));
        deployment
                .await("the refusal in the log")
                .until(() -> deployment.kubelet.log(pod).contains("Forbidden"));
        deployment.awaitCluster(CURRENT, NODES);

        deployment.apply(CURRENT, NODES);
        Request last = deployment
                .await("a list of pods")
                .until(() -> requests(deployment, pod).getLast(), request -> request.status() != 403);
        assertThat(last)
                .extracting(Request::user, Request::action, Request::status)
                .containsExactly(ACCOUNT, "list pods", 200);
        assertThat(last.reason()).startsWith("RBAC: allowed by RoleBinding \"dunlin-discovery/" + NAMESPACE);
        return "a pod's token is refused without the RoleBinding and accepted with it";
    }

    private static Set<String> permissions(Deployment deployment) {
        String table = deployment.kubectl("auth", "can-i", "--list", "--no-headers", "--as=" + ACCOUNT);
        return new HashSet<>(
                table.lines().map(line -> line.strip().replaceAll(" +", " ")).toList());
    }

    private static List<Request> requests(Deployment deployment, Pod pod) {
        return deployment.plane.auditLog().requestsOf(Deployment.uid(pod));
    }
}
