package dunlin.kubernetes.kubelet;

import dunlin.node.NodeProcess;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** What stands in for an image: folders of this machine, an entry point and variables. */
public final class Image {
    private static final String PATH = "/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin";
    private static final String JAVA_HOME = "/opt/java/openjdk";

    final List<Mount> mounts;
    final List<String> entryPoint;
    final Map<String, String> variables;

    private Image(List<Mount> mounts, List<String> entryPoint, Map<String, String> variables) {
        this.mounts = mounts;
        this.entryPoint = entryPoint;
        this.variables = variables;
    }

    /**
     * A build in the Dockerfile's folder, with the Dockerfile's variables and entry point.
     *
     * @param version the build argument, which may be empty
     */
    public static Image ofDunlin(Path build, String version) throws IOException {
        String dockerfile = Files.readString(NodeProcess.projectRoot().resolve("Dockerfile"));
        Map<String, String> variables = new HashMap<>(Map.of("JAVA_HOME", JAVA_HOME));
        // Most pods live for less than a minute, which does not repay the optimizing compiler or its profiling.
        variables.put("JDK_JAVA_OPTIONS", "-XX:TieredStopAtLevel=1");
        for (String setting : instruction(dockerfile, "ENV").split("\\s+")) {
            String[] parts = setting.split("=", 2);
            variables.put(parts[0], parts[1].replace("$VERSION", version).replace("$PATH", PATH));
        }
        return new Image(
                List.of(
                        new Mount(Path.of(System.getProperty("java.home")), JAVA_HOME, true),
                        new Mount(build, instruction(dockerfile, "WORKDIR"), true)),
                List.of(instruction(dockerfile, "ENTRYPOINT")
                        .replaceAll("[\\[\\]\"]", "")
                        .split(",\\s*")),
                variables);
    }

    /** The newest PostgreSQL server that Debian's packages have put on this machine, if there is one. */
    public static Optional<Image> ofPostgres() throws IOException {
        Path versions = Path.of("/usr/lib/postgresql");
        if (!Files.isDirectory(versions)) {
            return Optional.empty();
        }
        try (Stream<Path> folders = Files.list(versions)) {
            return folders.map(folder -> folder.resolve("bin"))
                    .filter(programs -> Files.isExecutable(programs.resolve("initdb")))
                    .max(Comparator.naturalOrder())
                    .map(programs -> new Image(
                            List.of(new Mount(script("postgres.sh"), "/entry-point", true)),
                            List.of("bash", "/entry-point"),
                            Map.of("PATH", programs + ":" + PATH)));
        }
    }

    static Path script(String name) {
        return NodeProcess.projectRoot().resolve("cluster-node/src/test/resources/dunlin/kubernetes/" + name);
    }

    /** The arguments of the last instruction of a kind, which is in the stage that becomes the image. */
    private static String instruction(String dockerfile, String kind) {
        return dockerfile
                .replace("\\\n", " ")
                .lines()
                .filter(line -> line.startsWith(kind + " "))
                .toList()
                .getLast()
                .substring(kind.length() + 1);
    }
}
