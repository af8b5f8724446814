package dunlin.bench.host;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dunlin.bench.measure.BenchFailure;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.stream.Stream;

/** What the kernel and the JVM say that a process holds. */
public record ProcessUse(long pid) {
    /** Memory that no file stands behind, so that the kernel cannot drop it. */
    public long anonymousBytes() throws IOException {
        return (field("status", "RssAnon:") + field("status", "RssShmem:") + field("status", "VmSwap:")) * 1024;
    }

    public long bytesReadFromDisk() throws IOException {
        return field("io", "read_bytes:");
    }

    /** Collects the garbage first. */
    public long liveHeapBytes() throws IOException, InterruptedException {
        String jcmd = Path.of(System.getProperty("java.home"), "bin", "jcmd").toString();
        String histogram =
                Tool.output(jcmd, Long.toString(pid), "GC.class_histogram").strip();
        return Long.parseLong(histogram.substring(histogram.lastIndexOf(' ') + 1));
    }

    public Duration cpuTime() {
        return ProcessHandle.of(pid)
                .flatMap(process -> process.info().totalCpuDuration())
                .orElseThrow(() -> new BenchFailure("process " + pid + " has ended"));
    }

    public long openFiles() throws IOException {
        try (Stream<Path> files = Files.list(proc("fd"))) {
            return files.count();
        }
    }

    public long mappings() throws IOException {
        try (Stream<String> lines = Files.lines(proc("maps"), ISO_8859_1)) {
            return lines.count();
        }
    }

    private long field(String file, String label) throws IOException {
        return Files.readAllLines(proc(file)).stream()
                .filter(line -> line.startsWith(label))
                .mapToLong(line -> Long.parseLong(line.replaceAll("\\D", "")))
                .findFirst()
                .orElseThrow(() -> new BenchFailure(proc(file) + " has no " + label));
    }

    private Path proc(String file) {
        return Path.of("/proc", Long.toString(pid), file);
    }
}
