package dunlin.kubernetes;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.fabric8.kubernetes.api.model.Container;
import io.fabric8.kubernetes.api.model.EnvVar;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.PodSpec;
import io.fabric8.kubernetes.api.model.Secret;
import io.fabric8.kubernetes.api.model.SecretKeySelector;
import io.fabric8.kubernetes.api.model.apps.StatefulSet;
import io.fabric8.kubernetes.client.utils.KubernetesSerialization;
import java.util.Base64;
import java.util.List;
import java.util.Map;

/** The objects of a rendered overlay. A look-up throws if a reference leads nowhere. */
record Manifest(List<HasMetadata> objects) {
    static Manifest parse(String yaml) {
        return new Manifest(new KubernetesSerialization().<List<HasMetadata>>unmarshal(yaml));
    }

    <T extends HasMetadata> List<T> all(Class<T> kind) {
        return objects.stream().filter(kind::isInstance).map(kind::cast).toList();
    }

    <T extends HasMetadata> T get(Class<T> kind, String name) {
        return all(kind).stream()
                .filter(object -> object.getMetadata().getName().equals(name))
                .findAny()
                .orElseThrow(() -> new AssertionError("No " + kind.getSimpleName() + " is named " + name));
    }

    StatefulSet nodes() {
        return get(StatefulSet.class, "dunlin");
    }

    String namespace() {
        return nodes().getMetadata().getNamespace();
    }

    Map<String, String> labels() {
        return nodes().getSpec().getTemplate().getMetadata().getLabels();
    }

    PodSpec pod() {
        return nodes().getSpec().getTemplate().getSpec();
    }

    Container container() {
        return pod().getContainers().getFirst();
    }

    /** Empty for an optional key that is not there. */
    String secret(SecretKeySelector reference) {
        String value = get(Secret.class, reference.getName()).getData().get(reference.getKey());
        if (value == null && Boolean.TRUE.equals(reference.getOptional())) {
            return "";
        }
        return new String(Base64.getMimeDecoder().decode(requireNonNull(value, reference.getKey())), UTF_8);
    }

    EnvVar variable(String name) {
        return container().getEnv().stream()
                .filter(variable -> variable.getName().equals(name))
                .findAny()
                .orElseThrow();
    }

    String apiKey() {
        return secret(variable("DUNLIN_API_KEY").getValueFrom().getSecretKeyRef())
                .strip();
    }
}
