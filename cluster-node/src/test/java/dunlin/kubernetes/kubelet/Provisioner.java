package dunlin.kubernetes.kubelet;

import io.fabric8.kubernetes.api.model.PersistentVolumeBuilder;
import io.fabric8.kubernetes.api.model.PersistentVolumeClaim;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.informers.SharedIndexInformer;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.Set;

/** Stands in for a default storage class: each new claim gets a new folder. The real controller binds the two. */
final class Provisioner implements AutoCloseable {
    private final KubernetesClient api;
    private final Path folder;
    private final SharedIndexInformer<PersistentVolumeClaim> claims;
    private final Set<String> served = new HashSet<>();

    Provisioner(KubernetesClient api, Path folder) {
        this.api = api;
        this.folder = folder;
        claims = api.persistentVolumeClaims().inAnyNamespace().inform();
    }

    void serveNewClaims() {
        for (PersistentVolumeClaim claim : claims.getStore().list()) {
            String name =
                    claim.getMetadata().getName() + "-" + claim.getMetadata().getUid();
            if (served.add(name)) {
                api.resource(new PersistentVolumeBuilder()
                                .withNewMetadata()
                                .withName(name)
                                .endMetadata()
                                .withNewSpec()
                                .withAccessModes(claim.getSpec().getAccessModes())
                                .withCapacity(claim.getSpec().getResources().getRequests())
                                .withNewHostPath(folder.resolve(name).toString(), "")
                                .withNewClaimRef()
                                .withNamespace(claim.getMetadata().getNamespace())
                                .withName(claim.getMetadata().getName())
                                .withUid(claim.getMetadata().getUid())
                                .endClaimRef()
                                .endSpec()
                                .build())
                        .create();
            }
        }
    }

    @Override
    public void close() {
        claims.close();
    }
}
