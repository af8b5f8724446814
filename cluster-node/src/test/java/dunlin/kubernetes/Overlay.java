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

/** The folders of {@code k8s/overlays}. They are rendered from a copy, so a developer's own URL is left alone. */
enum Overlay {
    TRIAL,
    EXTERNAL;

    private static final String URL_FILE = "jdbc-url";

    /** @param jdbcUrl what the operator writes into the external overlay */
    String render(Path scratch, String jdbcUrl) throws IOException {
        assumeTrue(System.getenv("CI") != null || hasKubectl(), "kubectl is not installed");
        Path copy = Files.createTempDirectory(scratch, "k8s");
        copySources(copy);
        Files.writeString(EXTERNAL.folder(copy).resolve(URL_FILE), jdbcUrl + "\n");
        Files.writeString(EXTERNAL.folder(copy).resolve("api-key"), UUID.randomUUID() + "\n");
        if (!kubectl(copy, "version", "--client").contains("Kustomize Version")) {
            useOldFieldNames(folder(copy).resolve("kustomization.yaml"));
        }
        return kubectl(copy, "kustomize", folder(copy).toString());
    }

    private Path folder(Path k8s) {
        return k8s.resolve("overlays").resolve(name().toLowerCase(Locale.ROOT));
    }

    private static boolean hasKubectl() {
        return Stream.of(System.getenv("PATH").split(File.pathSeparator))
                .anyMatch(folder -> Files.isExecutable(Path.of(folder, "kubectl")));
    }

    private static void copySources(Path copy) throws IOException {
        Path k8s = NodeProcess.projectRoot().resolve("k8s");
        try (Stream<Path> files = Files.walk(k8s)) {
            for (Path file :
                    files.filter(path -> path.toString().endsWith(".yaml")).toList()) {
                Path target = copy.resolve(k8s.relativize(file));
                Files.createDirectories(target.getParent());
                Files.copy(file, target);
            }
        }
    }

    /** Debian 12's kubectl knows two fields only by names that every current one warns about. */
    private static void useOldFieldNames(Path kustomization) throws IOException {
        Files.writeString(
                kustomization,
                Files.readString(kustomization)
                        .replace("resources:\n  - ../../base\n", "bases:\n  - ../../base\nresources:\n")
                        .replace("patches:\n  - path: ", "patchesStrategicMerge:\n  - "));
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
