package dunlin.kubernetes;

import dunlin.node.Installation;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;

/** The folder that the Dockerfile makes, with the real entry point and the classes under test. */
record Image(Path entryPoint, String version) {
    static Image build(Path scratch, String version) throws IOException {
        return new Image(Installation.make(scratch.resolve("image-" + version)), version);
    }

    Map<String, String> variables() {
        return Map.of(
                "PATH", System.getenv("PATH"),
                "JAVA_HOME", System.getProperty("java.home"),
                "DUNLIN_APP_VERSION", version);
    }
}
