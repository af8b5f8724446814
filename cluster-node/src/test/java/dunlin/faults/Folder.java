package dunlin.faults;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** The files of one run. */
record Folder(Path path) {
    static Folder createIn(Path parent) throws IOException {
        Path path = Files.createTempDirectory(Files.createDirectories(parent.toAbsolutePath()), "dunlin-faults-");
        Files.createDirectory(path.resolve("data"));
        return new Folder(path);
    }

    Path data(String server) {
        return path.resolve("data").resolve(server);
    }

    Path log(String server) {
        return path.resolve(server + ".log");
    }

    Timeline timeline() {
        return new Timeline(log("harness"));
    }

    Path findings() {
        return path.resolve("findings.txt");
    }

    void deleteData() {
        Shell.delete(path.resolve("data"));
    }
}
