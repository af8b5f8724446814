package dunlin.kubernetes.kubelet;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.fabric8.kubernetes.api.model.EnvVar;
import io.fabric8.kubernetes.api.model.ObjectFieldSelector;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.Secret;
import io.fabric8.kubernetes.api.model.SecretKeySelector;
import io.fabric8.kubernetes.api.model.ServiceSpec;
import io.fabric8.kubernetes.client.KubernetesClient;
import java.util.Base64;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The variables that a kubelet gives a pod's container. */
final class Environment {
    private static final Pattern REFERENCE = Pattern.compile("\\$\\((\\w+)\\)");

    private final KubernetesClient api;
    private final Pod pod;
    private final String address;
    private final Map<String, String> variables = new HashMap<>();

    Environment(KubernetesClient api, Pod pod, String address) {
        this.api = api;
        this.pod = pod;
        this.address = address;
        ServiceSpec server = api.services()
                .inNamespace("default")
                .withName("kubernetes")
                .require()
                .getSpec();
        variables.put("KUBERNETES_SERVICE_HOST", server.getClusterIP());
        variables.put(
                "KUBERNETES_SERVICE_PORT",
                server.getPorts().getFirst().getPort().toString());
        variables.put("HOSTNAME", pod.getMetadata().getName());
        for (EnvVar variable : pod.getSpec().getContainers().getFirst().getEnv()) {
            value(variable).ifPresent(value -> variables.put(variable.getName(), value));
        }
    }

    Map<String, String> variables() {
        return variables;
    }

    /** Replaces each {@code $(NAME)}. One that names no variable stays as it is. */
    String expand(String text) {
        return REFERENCE
                .matcher(text)
                .replaceAll(found -> Matcher.quoteReplacement(variables.getOrDefault(found.group(1), found.group())));
    }

    String field(ObjectFieldSelector field) {
        return switch (field.getFieldPath()) {
            case "metadata.name" -> pod.getMetadata().getName();
            case "metadata.namespace" -> pod.getMetadata().getNamespace();
            case "status.podIP" -> address;
            default -> throw new UnsupportedOperationException("No stand-in for the field " + field.getFieldPath());
        };
    }

    private Optional<String> value(EnvVar variable) {
        if (variable.getValueFrom() == null) {
            return Optional.of(expand(requireNonNullElse(variable.getValue(), "")));
        }
        if (variable.getValueFrom().getFieldRef() != null) {
            return Optional.of(field(variable.getValueFrom().getFieldRef()));
        }
        SecretKeySelector key =
                requireNonNull(variable.getValueFrom().getSecretKeyRef(), "No stand-in for " + variable);
        Secret secret = api.secrets()
                .inNamespace(pod.getMetadata().getNamespace())
                .withName(key.getName())
                .get();
        String encoded = secret == null ? null : secret.getData().get(key.getKey());
        if (encoded == null && !Boolean.TRUE.equals(key.getOptional())) {
            throw new IllegalStateException("The Secret " + key.getName() + " has no " + key.getKey());
        }
        return Optional.ofNullable(encoded)
                .map(text -> new String(Base64.getDecoder().decode(text), UTF_8));
    }
}
