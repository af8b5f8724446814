package dunlin.kubernetes.kubelet;

import dunlin.kubernetes.plane.Endpoints;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.Service;
import io.fabric8.kubernetes.client.KubernetesClient;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;

/**
 * The files from which a container learns names. In place of DNS, its hosts file has the ready pods of the headless
 * Services in its namespace, as they are when the container starts. It never asks a name server.
 */
record Names(KubernetesClient api, Endpoints endpoints) {

    List<Mount> write(Pod pod, String address, Path folder) throws IOException {
        String namespace = pod.getMetadata().getNamespace();
        var hosts = new StringBuilder(
                "127.0.0.1 localhost\n" + address + " " + pod.getMetadata().getName() + "\n");
        for (Service service : api.services().inNamespace(namespace).list().getItems()) {
            String name = service.getMetadata().getName();
            if (service.getSpec().getClusterIP().equals("None")) {
                endpoints.ready(namespace, name).forEach(ready -> hosts.append(ready.address() + " " + name + "\n"));
            }
        }
        var user = pod.getSpec().getSecurityContext();
        return List.of(
                file(folder, "hosts", hosts.toString()),
                file(folder, "nsswitch.conf", "hosts: files\npasswd: files\n"),
                file(
                        folder,
                        "passwd",
                        "user:x:%d:%d::/:/bin/sh\n".formatted(user.getRunAsUser(), user.getRunAsGroup())));
    }

    private static Mount file(Path folder, String name, String text) throws IOException {
        Path file = Files.writeString(folder.resolve(name), text);
        Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rw-r--r--"));
        return new Mount(file, "/etc/" + name, true);
    }
}
