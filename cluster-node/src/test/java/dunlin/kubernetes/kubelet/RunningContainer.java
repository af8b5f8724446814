package dunlin.kubernetes.kubelet;

import dunlin.kubernetes.plane.Exit;
import io.fabric8.kubernetes.api.model.Container;
import io.fabric8.kubernetes.api.model.PodSecurityContext;
import io.fabric8.kubernetes.api.model.PodSpec;
import java.io.IOException;
import java.lang.ProcessBuilder.Redirect;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** A container, as the first process of namespaces of its own. It runs as the pod's user, with no capabilities. */
final class RunningContainer {
    private final Map<String, String> variables = new HashMap<>();
    private final List<String> asUser;

    /** The {@code unshare} whose only child is the container, and which exits as that does. */
    private final Process parent;

    RunningContainer(
            PodSpec pod, Image image, Environment environment, List<Mount> mounts, Sandbox sandbox, Path folder)
            throws IOException {
        Container spec = pod.getContainers().getFirst();
        variables.putAll(image.variables);
        variables.putAll(environment.variables());
        asUser = asUser(pod.getSecurityContext());

        List<String> command = new ArrayList<>(sandbox.enter());
        command.addAll(List.of("unshare", "--mount", "--pid", "--fork", "--kill-child"));
        command.addAll(List.of("sh", Image.script("container.sh").toString()));
        command.add(Files.createDirectories(folder.resolve("root")).toString());
        command.add(mode(Boolean.TRUE.equals(spec.getSecurityContext().getReadOnlyRootFilesystem())));
        Stream.concat(image.mounts.stream(), mounts.stream())
                .forEach(mount ->
                        command.addAll(List.of(mount.source().toString(), mount.target(), mode(mount.readOnly()))));
        command.add("--");
        command.addAll(asUser);
        command.addAll(spec.getCommand().isEmpty() ? image.entryPoint : spec.getCommand());
        spec.getArgs().forEach(argument -> command.add(environment.expand(argument)));
        parent = process(command)
                .redirectErrorStream(true)
                .redirectOutput(Redirect.appendTo(folder.resolve("log").toFile()))
                .start();
    }

    boolean isRunning() {
        return parent.isAlive();
    }

    /** Once it no longer runs. */
    int exitStatus() {
        return parent.exitValue();
    }

    /** Runs a command inside, as a probe, a hook or {@code kubectl exec} does. */
    Exit exec(List<String> words, Duration limit) throws IOException {
        // Until the script has left this machine's root, there is no container to enter.
        ProcessHandle first = parent.children().findAny().orElse(null);
        if (first == null || Files.isSameFile(Path.of("/proc/" + first.pid() + "/root"), Path.of("/"))) {
            return new Exit(1, "the container is not running");
        }
        List<String> command = new ArrayList<>(List.of("nsenter", "--target", String.valueOf(first.pid())));
        command.addAll(List.of("--net", "--uts", "--ipc", "--mount", "--pid", "--root", "--wd"));
        command.addAll(asUser);
        command.addAll(words);
        return Exit.of(process(command), limit);
    }

    void terminate() {
        parent.children().forEach(ProcessHandle::destroy);
    }

    void kill() {
        parent.children().forEach(ProcessHandle::destroyForcibly);
        parent.destroyForcibly().onExit().join();
    }

    private ProcessBuilder process(List<String> command) {
        var builder = new ProcessBuilder(command);
        builder.environment().clear();
        builder.environment().putAll(variables);
        return builder;
    }

    private static List<String> asUser(PodSecurityContext pod) {
        return List.of(
                "setpriv",
                "--reuid=" + pod.getRunAsUser(),
                "--regid=" + pod.getRunAsGroup(),
                pod.getFsGroup() == null ? "--clear-groups" : "--groups=" + pod.getFsGroup(),
                "--no-new-privs",
                "--bounding-set=-all");
    }

    private static String mode(boolean readOnly) {
        return readOnly ? "ro" : "rw";
    }
}
