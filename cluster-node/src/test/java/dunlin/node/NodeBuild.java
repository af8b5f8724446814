package dunlin.node;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.spi.ToolProvider;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The classes under test with an archive of them, as {@code ./dunlin} makes one. It halves the start of each node. */
public record NodeBuild(String classPath, Path archive) {
    private static @Nullable NodeBuild made;

    public static synchronized NodeBuild get() {
        if (made == null) {
            try {
                made = findOrMake();
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
        return made;
    }

    /** The JVM's flags for a quick start. It starts without the archive too. */
    String options() {
        return NodeProcess.QUICK_START + " -XX:SharedArchiveFile=" + archive + " -Xlog:cds*=off,aot*=off:stderr";
    }

    /** The JVMs of one test run share a build. Its folder is named by the time of the newest class. */
    private static NodeBuild findOrMake() throws IOException {
        long newest = 0;
        for (String entry : classPathEntries()) {
            if (isOwnClasses(entry)) {
                try (Stream<Path> files = Files.walk(Path.of(entry))) {
                    newest = files.mapToLong(file -> file.toFile().lastModified())
                            .reduce(newest, Math::max);
                }
            }
        }
        Path folder =
                Files.createDirectories(NodeProcess.projectRoot().resolve("cluster-node/target/node-build-" + newest));
        Path classPath = folder.resolve("class-path");
        try (var lock = FileChannel.open(folder.resolve("lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
                var _ = lock.lock()) {
            if (!Files.exists(classPath)) {
                Files.writeString(classPath, make(folder).classPath);
            }
        }
        return new NodeBuild(Files.readString(classPath), folder.resolve("classes.jsa"));
    }

    private static String[] classPathEntries() {
        return System.getProperty("java.class.path").split(File.pathSeparator, -1);
    }

    private static boolean isOwnClasses(String entry) {
        return Files.isDirectory(Path.of(entry)) && entry.endsWith("classes") && !entry.endsWith("test-classes");
    }

    private static NodeBuild make(Path folder) throws IOException {
        List<String> jars = new ArrayList<>();
        for (String entry : classPathEntries()) {
            if (isOwnClasses(entry)) {
                // Only classes from jars can be archived.
                String jar = folder.resolve(jars.size() + ".jar").toString();
                ToolProvider tool = ToolProvider.findFirst("jar").orElseThrow();
                assertThat(tool.run(System.out, System.err, "-cf", jar, "-C", entry, "."))
                        .isZero();
                jars.add(jar);
            } else if (entry.endsWith(".jar")) {
                jars.add(entry);
            }
        }
        var build = new NodeBuild(String.join(File.pathSeparator, jars), folder.resolve("classes.jsa"));
        Path log = folder.resolve("log");
        Process rehearsal = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "@" + NodeProcess.projectRoot().resolve("config/jvm.options"),
                        "-XX:TieredStopAtLevel=1",
                        "-XX:ArchiveClassesAtExit=" + build.archive,
                        "-cp",
                        build.classPath,
                        Rehearsal.class.getName(),
                        Files.createTempDirectory(folder, "data").toString())
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start();
        try {
            assertThat(rehearsal.onExit().orTimeout(2, TimeUnit.MINUTES).join().exitValue())
                    .as("see %s", log)
                    .isZero();
        } finally {
            rehearsal.destroyForcibly();
        }
        return build;
    }
}
