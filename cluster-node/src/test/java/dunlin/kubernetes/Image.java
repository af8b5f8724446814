package dunlin.kubernetes;

import dunlin.node.NodeBuild;
import dunlin.node.NodeProcess;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Map;

/** The folder that the Dockerfile makes, with the real entry point and the classes under test. */
record Image(Path entryPoint, String version) {
    static Image build(Path scratch, String version) throws IOException {
        Path root = NodeProcess.projectRoot();
        Path home = Files.createDirectory(scratch.resolve("image-" + version));
        NodeBuild build = NodeBuild.get();
        Files.copy(root.resolve("config/jvm.options"), home.resolve("jvm.options"));
        Files.writeString(home.resolve("class-path"), build.classPath() + "\n");
        Files.createSymbolicLink(home.resolve("classes.jsa"), build.archive());
        Path entryPoint = home.resolve("dunlin");
        Files.copy(root.resolve("k8s/image/dunlin"), entryPoint, StandardCopyOption.COPY_ATTRIBUTES);
        return new Image(entryPoint, version);
    }

    Map<String, String> variables() {
        return Map.of(
                "PATH", System.getenv("PATH"),
                "JAVA_HOME", System.getProperty("java.home"),
                "DUNLIN_APP_VERSION", version);
    }
}
