package dunlin.node;

import static java.nio.file.StandardCopyOption.COPY_ATTRIBUTES;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** The layout of the tar.gz, which Maven makes only after the tests, with its real launcher and the classes under test. */
public final class Installation {
    private Installation() {}

    /** Fills a folder, and gives its {@code bin/dunlin}. */
    public static Path make(Path home) throws IOException {
        Path root = NodeProcess.projectRoot();
        Path lib = Files.createDirectories(home.resolve("lib"));
        NodeBuild build = NodeBuild.get();
        String[] jars = build.classPath().split(File.pathSeparator, -1);
        for (int i = 0; i < jars.length; i++) {
            // Numbered, since the archive fits one order only.
            Files.createSymbolicLink(lib.resolve("%03d.jar".formatted(i)), Path.of(jars[i]));
        }
        Files.createSymbolicLink(lib.resolve("classes.jsa"), build.archive());
        Files.copy(root.resolve("packaging/launch.sh"), lib.resolve("launch.sh"));
        Files.copy(
                root.resolve("config/jvm.options"),
                Files.createDirectory(home.resolve("config")).resolve("jvm.options"));
        Path launcher = Files.createDirectory(home.resolve("bin")).resolve("dunlin");
        return Files.copy(root.resolve("packaging/dunlin"), launcher, COPY_ATTRIBUTES);
    }
}
