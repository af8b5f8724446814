package dunlin.kubernetes;

import static java.util.Objects.requireNonNull;

import dunlin.node.NodeProcess;
import io.fabric8.kubernetes.api.model.EnvVar;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.VolumeMount;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Starts a pod's container as a process, with the manifest's arguments and variables. A volume becomes a folder, which
 * the next pod of the same name gets too, and 0.0.0.0 becomes the pod's address.
 */
record Kubelet(Manifest manifest, ApiServer api, Path scratch) {
    private static final Pattern REFERENCE = Pattern.compile("\\$\\((\\w+)\\)");

    RunningPod start(Pod pod, Image image) throws IOException {
        Path root = scratch.resolve(pod.getMetadata().getName());
        Map<String, String> declared = new HashMap<>();
        for (EnvVar variable : manifest.container().getEnv()) {
            declared.put(variable.getName(), value(variable, pod));
        }
        List<String> command = new ArrayList<>(List.of(image.entryPoint().toString()));
        for (String argument : manifest.container().getArgs()) {
            command.add(expand(argument, declared)
                    .replace("=0.0.0.0", "=" + pod.getStatus().getPodIP()));
        }
        for (VolumeMount mount : manifest.container().getVolumeMounts()) {
            Path folder = Files.createDirectories(Path.of(root + mount.getMountPath()));
            command.replaceAll(argument -> argument.endsWith("=" + mount.getMountPath())
                    ? argument.replace(mount.getMountPath(), folder.toString())
                    : argument);
        }

        var builder = new ProcessBuilder(command).directory(root.toFile());
        Map<String, String> environment = builder.environment();
        environment.clear();
        environment.putAll(image.variables());
        environment.putAll(api.variables());
        environment.putAll(declared);
        environment.merge("DUNLIN_JAVA_OPTS", javaOptions(root), (own, added) -> own + " " + added);
        // Logs stay here after a run, to explain a failure.
        Path logs = Files.createDirectories(NodeProcess.projectRoot().resolve("cluster-node/target/nodes"));
        Path log = Files.createTempFile(logs, pod.getMetadata().getName() + "-", ".log");
        return new RunningPod(
                manifest,
                pod,
                builder.redirectErrorStream(true).redirectOutput(log.toFile()).start(),
                log);
    }

    private String javaOptions(Path root) throws IOException {
        List<String> options = new ArrayList<>(api.javaOptions());
        options.add("-Djava.io.tmpdir=" + root.resolve("tmp"));
        // Discovery must not depend on a cluster's DNS, nor may a test ask this machine's.
        options.add("-Djdk.net.hosts.file=" + Files.writeString(root.resolve("hosts"), "127.0.0.1 localhost\n"));
        options.add(NodeProcess.QUICK_START);
        return String.join(" ", options);
    }

    private String value(EnvVar variable, Pod pod) {
        if (variable.getValueFrom() == null) {
            return variable.getValue();
        }
        if (variable.getValueFrom().getSecretKeyRef() != null) {
            return manifest.secret(variable.getValueFrom().getSecretKeyRef());
        }
        String field = variable.getValueFrom().getFieldRef().getFieldPath();
        return switch (field) {
            case "metadata.name" -> pod.getMetadata().getName();
            case "status.podIP" -> pod.getStatus().getPodIP();
            default -> throw new IllegalArgumentException("No stand-in for the field " + field);
        };
    }

    private static String expand(String argument, Map<String, String> variables) {
        return REFERENCE
                .matcher(argument)
                .replaceAll(found -> Matcher.quoteReplacement(requireNonNull(variables.get(found.group(1)), argument)));
    }
}
