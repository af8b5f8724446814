package dunlin.kubernetes.plane;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/** The programs that a control plane needs on the PATH. */
public enum Program {
    ETCD,
    KUBE_APISERVER,
    KUBE_CONTROLLER_MANAGER,
    KUBE_SCHEDULER,
    KUBECTL,
    OPENSSL;

    public static List<Program> missing() {
        return Stream.of(values()).filter(program -> program.find().isEmpty()).toList();
    }

    /** It gets no variable of this machine and a home of its own, so it finds no kubeconfig, service account or proxy. */
    ProcessBuilder command(Path home, List<String> arguments) {
        List<String> command = new ArrayList<>(List.of(find().orElseThrow().toString()));
        command.addAll(arguments);
        var builder = new ProcessBuilder(command).directory(home.toFile());
        builder.environment().clear();
        builder.environment().put("HOME", home.toString());
        return builder;
    }

    /** Runs it to its end, which must be a success, and gives what it printed. */
    String run(Path home, List<String> arguments) {
        try {
            Exit exit = Exit.of(command(home, arguments));
            if (exit.status() != 0) {
                throw new AssertionError(this + " " + String.join(" ", arguments) + " failed: " + exit.output());
            }
            return exit.output();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private Optional<Path> find() {
        return Stream.of(System.getenv("PATH").split(File.pathSeparator))
                .map(folder -> Path.of(folder, toString()).toAbsolutePath())
                .filter(Files::isExecutable)
                .findFirst();
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
