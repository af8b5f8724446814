package dunlin.storage;

import dunlin.node.NodeProcess;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * A node whose disk fills up after some megabytes. Where the system lets anyone mount a tmpfs in a namespace of their
 * own, that is its disk. Elsewhere, or with {@code DUNLIN_TEST_DISK=limit}, it has a limit on the size of a file.
 */
final class SmallDiskNode implements AutoCloseable {
    private static final List<String> OWN_MOUNTS = List.of("unshare", "--user", "--map-root-user", "--mount");
    private static final String MOUNT = "mount -t tmpfs -o size=48m tmpfs \"$0\"";

    final boolean hasTmpfs;

    private final Path disk;
    private final String url;
    private NodeProcess process;

    SmallDiskNode(Path disk, String url) {
        this.disk = disk;
        this.url = url;
        hasTmpfs = !"limit".equals(System.getenv("DUNLIN_TEST_DISK")) && succeeds(shell(OWN_MOUNTS, MOUNT));
        process = hasTmpfs
                ? start(shell(OWN_MOUNTS, MOUNT + " && head -c 40000000 /dev/zero > \"$0/ballast\" && exec \"$@\""))
                : start(shell(List.of(), "ulimit -S -f 8192 && exec \"$@\""));
    }

    int respPort() {
        return process.respPort();
    }

    /** Makes room, while the node runs. Only a system that cannot raise another process's limit needs a restart. */
    void makeRoom() throws IOException {
        if (hasTmpfs) {
            Files.delete(Path.of("/proc/" + process.pid() + "/root" + disk, "ballast"));
        } else if (!succeeds(List.of("prlimit", "--pid=" + process.pid(), "--fsize=unlimited:"))) {
            close();
            process = start(List.of());
        }
    }

    @Override
    public void close() {
        process.kill();
    }

    private List<String> shell(List<String> wrapper, String script) {
        return Stream.concat(wrapper.stream(), Stream.of("bash", "-c", script, disk.toString()))
                .toList();
    }

    private NodeProcess start(List<String> wrapper) {
        return NodeProcess.start(wrapper, disk.resolve("data"), Map.of(), "--jdbc-url=" + url);
    }

    private static boolean succeeds(List<String> command) {
        try {
            return new ProcessBuilder(command).start().onExit().join().exitValue() == 0;
        } catch (IOException e) {
            return false;
        }
    }
}
