package dunlin.bench.capacity;

import static java.lang.foreign.ValueLayout.ADDRESS;
import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import dunlin.bench.host.Tool;
import dunlin.bench.measure.BenchFailure;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.MethodHandle;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** The kernel's cache of the files in one folder. The rest of the machine's cache is left alone. */
@SuppressWarnings("restricted")
final class PageCache {
    private PageCache() {}

    /** Writes out what is dirty. */
    static void flush(Path folder) throws IOException {
        for (Path file : files(folder)) {
            try (FileChannel channel = FileChannel.open(file)) {
                channel.force(true);
            }
        }
    }

    static void drop(Path folder) throws IOException, InterruptedException {
        flush(folder);
        for (Path file : files(folder)) {
            // This is posix_fadvise(DONTNEED) on the whole file.
            Tool.output("dd", "if=" + file, "iflag=nocache", "count=0");
        }
    }

    /** Counts the cached pages, whichever cgroup they are charged to. */
    static long cachedBytes(Path folder) throws IOException, InterruptedException {
        long pageBytes = Long.parseLong(Tool.output("getconf", "PAGESIZE").strip());
        long pages = 0;
        for (Path file : files(folder)) {
            try (FileChannel channel = FileChannel.open(file);
                    Arena arena = Arena.ofConfined()) {
                if (channel.size() > 0) {
                    MemorySegment mapped = channel.map(FileChannel.MapMode.READ_ONLY, 0, channel.size(), arena);
                    MemorySegment flags = arena.allocate(Math.ceilDiv(mapped.byteSize(), pageBytes));
                    mincore(mapped, flags);
                    for (byte flag : flags.toArray(JAVA_BYTE)) {
                        pages += flag & 1;
                    }
                }
            }
        }
        return pages * pageBytes;
    }

    private static void mincore(MemorySegment mapped, MemorySegment flags) {
        Linker linker = Linker.nativeLinker();
        MethodHandle call = linker.downcallHandle(
                linker.defaultLookup().findOrThrow("mincore"),
                FunctionDescriptor.of(JAVA_INT, ADDRESS, JAVA_LONG, ADDRESS));
        int status;
        try {
            status = (int) call.invokeExact(mapped, mapped.byteSize(), flags);
        } catch (Throwable e) {
            throw new BenchFailure("cannot call mincore: " + e, e);
        }
        if (status != 0) {
            throw new BenchFailure("the kernel does not tell which pages are cached");
        }
    }

    private static List<Path> files(Path folder) throws IOException {
        try (Stream<Path> paths = Files.walk(folder)) {
            return paths.filter(Files::isRegularFile).toList();
        }
    }
}
