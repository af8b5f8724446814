package dunlin.kubernetes;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dunlin.node.NodeProcess;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** The folders of {@code k8s/overlays}. They are used from a copy, so a developer's own URL and key are left alone. */
public enum Overlay {
    TRIAL,
    EXTERNAL;

    /** Copies {@code k8s/} into a folder, adds the files that an operator writes, and gives the copy. */
    public static Path copyAll(Path folder) throws IOException {
        Path k8s = NodeProcess.projectRoot().resolve("k8s");
        Path copy = folder.resolve("k8s");
        try (Stream<Path> files = Files.walk(k8s)) {
            for (Path file :
                    files.filter(path -> path.toString().endsWith(".yaml")).toList()) {
                Path target = copy.resolve(k8s.relativize(file));
                Files.createDirectories(target.getParent());
                Files.copy(file, target);
            }
        }
        Files.writeString(EXTERNAL.folder(copy).resolve("jdbc-url"), "jdbc:postgresql://db/dunlin\n");
        Files.writeString(EXTERNAL.folder(copy).resolve("api-key"), UUID.randomUUID() + "\n");
        return copy;
    }

    public Path folder(Path k8s) {
        return k8s.resolve("overlays").resolve(name().toLowerCase(Locale.ROOT));
    }

    String render(Path scratch) throws IOException {
        assumeTrue(System.getenv("CI") != null || hasKubectl(scratch), "kubectl 1.27 or newer is not installed");
        return kubectl(scratch, "kustomize", folder(copyAll(scratch)).toString());
    }

    private static boolean hasKubectl(Path scratch) throws IOException {
        return Stream.of(System.getenv("PATH").split(File.pathSeparator))
                        .anyMatch(folder -> Files.isExecutable(Path.of(folder, "kubectl")))
                && kubectl(scratch, "version", "--client").matches("(?s).*Kustomize Version: v[5-9].*");
    }

    private static String kubectl(Path folder, String... arguments) throws IOException {
        Path output = folder.resolve("output");
        Path errors = folder.resolve("errors");
        var builder = new ProcessBuilder(Stream.concat(Stream.of("kubectl"), Stream.of(arguments))
                        .toList())
                .redirectOutput(output.toFile())
                .redirectError(errors.toFile());
        // Some builds ask the current cluster for its version before anything else. This leaves them none to ask.
        Path noCluster = Files.writeString(folder.resolve("kubeconfig"), "current-context: none\n");
        builder.environment().put("KUBECONFIG", noCluster.toString());
        Process process = builder.start();
        try {
            int status = process.onExit().orTimeout(2, TimeUnit.MINUTES).join().exitValue();
            assertThat(status).as(Files.readString(errors)).isZero();
            return Files.readString(output);
        } finally {
            process.destroyForcibly();
        }
    }
}
