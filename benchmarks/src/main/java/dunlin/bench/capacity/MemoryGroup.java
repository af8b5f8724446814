package dunlin.bench.capacity;

import static java.util.Objects.requireNonNull;

import dunlin.bench.host.Scratch;
import dunlin.bench.measure.BenchFailure;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Optional;

/** A memory cgroup for one node. It lies below the benchmark's own in version 1, and beside it in version 2. */
final class MemoryGroup implements AutoCloseable {
    private static final Path MOUNT = Path.of("/sys/fs/cgroup");

    private final Path folder;
    private final boolean unified;

    private MemoryGroup(Path folder, boolean unified) {
        this.folder = folder;
        this.unified = unified;
    }

    static MemoryGroup create(Scratch scratch, long capBytes) {
        String name = "dunlin-bench-" + ProcessHandle.current().pid();
        try {
            List<String> memberships = Files.readAllLines(Path.of("/proc/self/cgroup"));
            Optional<Path> legacy = own(memberships, "\\d+:([^:]*,)?memory(,[^:]*)?:/.*", MOUNT.resolve("memory"));
            Path parent = legacy.or(() -> own(memberships, "0::/.*", MOUNT).map(MemoryGroup::delegating))
                    .orElseThrow(() -> new IOException("the kernel has no memory controller"));
            var group = new MemoryGroup(Files.createDirectory(parent.resolve(name)), legacy.isEmpty());
            scratch.own(group);
            group.cap(capBytes);
            return group;
        } catch (IOException e) {
            throw new BenchFailure(
                    "cannot make a memory cgroup (" + e + "); run as root, or under systemd with"
                            + " systemd-run --user --scope -p MemoryAccounting=yes ./dunlin bench ...",
                    e);
        }
    }

    /** Joins the group and then becomes the command that follows, so that all of its memory is charged here. */
    List<String> wrapper() {
        return List.of(
                "bash",
                "-c",
                "echo $$ >\"$0\" && exec \"$@\"",
                folder.resolve("cgroup.procs").toString());
    }

    long usedBytes() throws IOException {
        return Long.parseLong(Files.readString(folder.resolve(unified ? "memory.current" : "memory.usage_in_bytes"))
                .strip());
    }

    @Override
    public void close() throws IOException {
        Files.delete(folder);
    }

    private void cap(long bytes) throws IOException {
        Files.writeString(
                folder.resolve(unified ? "memory.max" : "memory.limit_in_bytes"),
                Long.toString(bytes),
                StandardOpenOption.WRITE);
        Path swap = folder.resolve(unified ? "memory.swap.max" : "memory.swappiness");
        if (Files.exists(swap)) {
            Files.writeString(swap, "0");
        }
    }

    private static Optional<Path> own(List<String> memberships, String pattern, Path mount) {
        return memberships.stream()
                .filter(line -> line.matches(pattern))
                .map(line -> mount.resolve(line.substring(line.indexOf(":/") + 2)))
                // A container may see its own group as the root of the mount.
                .map(path -> Files.isDirectory(path) ? path : mount)
                .findFirst();
    }

    /** Version 2 gives no controller to the children of a group with processes, so there the group is a sibling. */
    private static Path delegating(Path own) {
        return own.equals(MOUNT) ? own : requireNonNull(own.getParent());
    }
}
