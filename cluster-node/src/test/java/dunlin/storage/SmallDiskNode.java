package dunlin.storage;

import dunlin.node.Main;
import dunlin.node.NodeProcess;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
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
    private Process process;
    private int port;

    SmallDiskNode(Path disk, String url) throws IOException {
        this.disk = disk;
        this.url = url;
        hasTmpfs = !"limit".equals(System.getenv("DUNLIN_TEST_DISK")) && succeeds(shell(OWN_MOUNTS, MOUNT));
        process = hasTmpfs
                ? start(shell(OWN_MOUNTS, MOUNT + " && head -c 40000000 /dev/zero > \"$0/ballast\" && exec \"$@\""))
                : start(shell(List.of(), "ulimit -S -f 8192 && exec \"$@\""));
    }

    int respPort() {
        return port;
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
        process.destroyForcibly().onExit().join();
    }

    private List<String> shell(List<String> wrapper, String script) {
        return Stream.concat(wrapper.stream(), Stream.of("bash", "-c", script, disk.toString()))
                .toList();
    }

    private Process start(List<String> wrapper) throws IOException {
        List<String> command = new ArrayList<>(wrapper);
        command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        command.add("@" + NodeProcess.projectRoot().resolve("config/jvm.options"));
        command.addAll(List.of(CrashTest.QUICK_START.split(" ")));
        command.addAll(List.of("-cp", System.getProperty("java.class.path"), Main.class.getName(), "serve"));
        command.addAll(List.of("--data=" + disk.resolve("data"), "--jdbc-url=" + url));
        Stream.of("resp", "http", "management", "cluster").forEach(name -> command.add("--" + name + "-port=0"));
        var builder = new ProcessBuilder(command).redirectErrorStream(true);
        builder.environment().keySet().removeIf(name -> name.startsWith("DUNLIN_"));
        Process started = builder.start();
        BufferedReader output = started.inputReader();
        StringBuilder log = new StringBuilder();
        for (String line; (line = output.readLine()) != null; log.append(line).append('\n')) {
            if (line.startsWith("  RESP ")) {
                port = Integer.parseInt(line.substring(line.lastIndexOf(':') + 1));
                Thread.ofVirtual().start(() -> output.lines().forEach(System.out::println));
                return started;
            }
        }
        throw new IllegalStateException("The node did not start:\n" + log);
    }

    private static boolean succeeds(List<String> command) {
        try {
            return new ProcessBuilder(command).start().onExit().join().exitValue() == 0;
        } catch (IOException e) {
            return false;
        }
    }
}
