package dunlin.kubernetes.kubelet;

import static java.util.Objects.requireNonNull;

import dunlin.faults.Shell;
import io.fabric8.kubernetes.api.model.DownwardAPIVolumeFile;
import io.fabric8.kubernetes.api.model.KeyToPath;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.ServiceAccountTokenProjection;
import io.fabric8.kubernetes.api.model.Volume;
import io.fabric8.kubernetes.api.model.VolumeMount;
import io.fabric8.kubernetes.api.model.VolumeProjection;
import io.fabric8.kubernetes.api.model.authentication.TokenRequest;
import io.fabric8.kubernetes.api.model.authentication.TokenRequestBuilder;
import io.fabric8.kubernetes.client.KubernetesClient;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Makes a pod's volumes, as folders. */
record Volumes(KubernetesClient api, Pod pod, Environment environment, Path podFolder) {

    List<Mount> prepare() throws IOException {
        List<Mount> mounts = new ArrayList<>();
        for (VolumeMount mount : pod.getSpec().getContainers().getFirst().getVolumeMounts()) {
            Volume volume = pod.getSpec().getVolumes().stream()
                    .filter(each -> each.getName().equals(mount.getName()))
                    .findAny()
                    .orElseThrow();
            mounts.add(new Mount(folder(volume), mount.getMountPath(), Boolean.TRUE.equals(mount.getReadOnly())));
        }
        return mounts;
    }

    private Path folder(Volume volume) throws IOException {
        if (volume.getPersistentVolumeClaim() != null) {
            return claimed(volume.getPersistentVolumeClaim().getClaimName());
        }
        Path folder = Files.createDirectories(podFolder.resolve(volume.getName()));
        if (volume.getEmptyDir() != null) {
            Shell.run(List.of(), "chmod", "777", folder.toString());
        } else {
            for (VolumeProjection source : requireNonNull(volume.getProjected(), "No stand-in for " + volume)
                    .getSources()) {
                project(source, folder);
            }
            Shell.run(List.of(), "chmod", "-R", "a+rX", folder.toString());
        }
        return folder;
    }

    /** It belongs to root, like a new disk, so only the pod's {@code fsGroup} lets the container write there. */
    private Path claimed(String claim) throws IOException {
        String name = api.persistentVolumeClaims()
                .inNamespace(namespace())
                .withName(claim)
                .require()
                .getSpec()
                .getVolumeName();
        Path folder = Files.createDirectories(Path.of(api.persistentVolumes()
                .withName(name)
                .require()
                .getSpec()
                .getHostPath()
                .getPath()));
        Long group = pod.getSpec().getSecurityContext().getFsGroup();
        if (group != null) {
            Shell.run(List.of(), "chgrp", group.toString(), folder.toString());
            Shell.run(List.of(), "chmod", "g+rwxs", folder.toString());
        }
        return folder;
    }

    private void project(VolumeProjection source, Path folder) throws IOException {
        if (source.getServiceAccountToken() != null) {
            ServiceAccountTokenProjection token = source.getServiceAccountToken();
            Files.writeString(folder.resolve(token.getPath()), requestToken(token));
        } else if (source.getConfigMap() != null) {
            Map<String, String> data = api.configMaps()
                    .inNamespace(namespace())
                    .withName(source.getConfigMap().getName())
                    .require()
                    .getData();
            for (KeyToPath item : source.getConfigMap().getItems()) {
                Files.writeString(folder.resolve(item.getPath()), requireNonNull(data.get(item.getKey())));
            }
        } else {
            for (DownwardAPIVolumeFile item : requireNonNull(source.getDownwardAPI(), "No stand-in for " + source)
                    .getItems()) {
                Files.writeString(folder.resolve(item.getPath()), environment.field(item.getFieldRef()));
            }
        }
    }

    private String requestToken(ServiceAccountTokenProjection projection) {
        TokenRequest request = new TokenRequestBuilder()
                .withNewSpec()
                .withExpirationSeconds(projection.getExpirationSeconds())
                .withNewBoundObjectRef(
                        "v1",
                        "Pod",
                        pod.getMetadata().getName(),
                        pod.getMetadata().getUid())
                .endSpec()
                .build();
        return api.serviceAccounts()
                .inNamespace(namespace())
                .withName(pod.getSpec().getServiceAccountName())
                .tokenRequest(request)
                .getStatus()
                .getToken();
    }

    private String namespace() {
        return pod.getMetadata().getNamespace();
    }
}
