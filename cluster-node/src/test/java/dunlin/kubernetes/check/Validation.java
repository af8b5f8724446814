package dunlin.kubernetes.check;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dunlin.kubernetes.Overlay;
import dunlin.kubernetes.plane.ControlPlane;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** The API server takes each overlay under strict validation and the {@code restricted} policy, with no warning. */
final class Validation {
    private static final String POLICY = "pod-security.kubernetes.io/enforce=restricted";

    private Validation() {}

    static String play(Deployment deployment) throws IOException {
        ControlPlane plane = deployment.plane;
        // A dry run makes no namespace. The policy of one also warns of each StatefulSet whose pods it would refuse.
        plane.kubectl(
                "apply",
                "--filename",
                Overlay.TRIAL
                        .folder(deployment.manifests)
                        .resolve("namespace.yaml")
                        .toString());
        plane.kubectl("create", "namespace", "dunlin");
        plane.kubectl("label", "namespace", "dunlin", POLICY);

        long objects = 0;
        for (Overlay overlay : Overlay.values()) {
            List<String> lines =
                    dryRun(plane, overlay.folder(deployment.manifests)).lines().toList();
            assertThat(lines).isNotEmpty().allMatch(line -> line.endsWith("(server dry run)"));
            objects += lines.size();
            requireRefusal(deployment, overlay, "enableServiceLinks:", "enableServiceLink:", "unknown field");
            requireRefusal(deployment, overlay, "drop: [ALL]", "drop: []", "violate PodSecurity");
        }
        return objects + " objects are valid and restricted";
    }

    /** Shows that the dry run would find a mistake in the base. */
    private static void requireRefusal(
            Deployment deployment, Overlay overlay, String right, String wrong, String refusal) throws IOException {
        Path file = deployment.manifests.resolve("base/stateful-set.yaml");
        String text = Files.readString(file);
        Files.writeString(file, text.replace(right, wrong));
        assertThatThrownBy(() -> dryRun(deployment.plane, overlay.folder(deployment.manifests)), "with %s", wrong)
                .hasMessageContaining(refusal);
        Files.writeString(file, text);
    }

    private static String dryRun(ControlPlane plane, Path overlay) {
        return plane.kubectl(
                "apply",
                "--dry-run=server",
                "--validate=strict",
                "--warnings-as-errors",
                "--kustomize",
                overlay.toString());
    }
}
