package dunlin.persistence.context;

import static java.lang.foreign.ValueLayout.ADDRESS;
import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.MemoryLayout;
import java.lang.invoke.MethodHandle;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * The C library's memory calls, on Linux and macOS. The JDK's own can free or unmap only by closing a shared arena,
 * which stops every thread, and cannot reserve address space or advise the kernel.
 */
@SuppressWarnings("restricted")
final class Libc {
    static final int ADVISE_RANDOM = 1;
    static final int ADVISE_WILL_NEED = 3;
    static final int ADVISE_HUGE_PAGES = 14;
    static final int ADVISE_COLLAPSE = 25;

    /** In place of an address. */
    static final long FAILED = -1;

    private static final boolean LINUX = System.getProperty("os.name").equals("Linux");
    private static final int READ_WRITE = 3;
    private static final int OPEN_READ_WRITE = 2;
    private static final int MAP_SHARED = 1;
    private static final int MAP_PRIVATE_ANONYMOUS_UNRESERVED = LINUX ? 0x4022 : 0x1042;

    private static final MethodHandle CALLOC = function("calloc", JAVA_LONG, JAVA_LONG, JAVA_LONG);
    private static final MethodHandle FREE = function("free", null, JAVA_LONG);
    private static final MethodHandle MMAP =
            function("mmap", JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_INT, JAVA_INT, JAVA_INT, JAVA_LONG);
    private static final MethodHandle MUNMAP = function("munmap", null, JAVA_LONG, JAVA_LONG);
    private static final MethodHandle MADVISE = function("madvise", null, JAVA_LONG, JAVA_LONG, JAVA_INT);
    private static final MethodHandle OPEN = function("open", JAVA_INT, ADDRESS, JAVA_INT);
    private static final MethodHandle CLOSE = function("close", null, JAVA_INT);
    private static final MethodHandle GET_PAGE_SIZE = function("getpagesize", JAVA_INT);
    private static final long PAGE_SIZE = call(() -> (int) GET_PAGE_SIZE.invokeExact());

    private static final int TRIM_THRESHOLD = -1;

    // Left alone, glibc raises this threshold to twice the largest block freed, and each of its arenas then keeps that
    // much free memory at its top, where no trimming reaches it.
    static {
        var library = java.lang.foreign.Linker.nativeLinker().defaultLookup();
        if (library.find("mallopt").isPresent()) {
            MethodHandle mallopt = function("mallopt", JAVA_INT, JAVA_INT, JAVA_INT);
            call(() -> (int) mallopt.invokeExact(TRIM_THRESHOLD, 128 << 10));
        }
    }

    private interface Call {
        long run() throws Throwable;
    }

    private Libc() {}

    static long allocateZeroed(long length) {
        long address = call(() -> (long) CALLOC.invokeExact(1L, length));
        return address == 0 ? FAILED : address;
    }

    static void free(long address) {
        call(() -> {
            FREE.invokeExact(address);
            return 0;
        });
    }

    /** Zeros, which take no RAM until they are touched. */
    static long mapAnonymous(long length) {
        return call(() -> (long) MMAP.invokeExact(0L, length, READ_WRITE, MAP_PRIVATE_ANONYMOUS_UNRESERVED, -1, 0L));
    }

    /** The mapping may be longer than the file, and holds no file descriptor. */
    static long mapFile(Path file, long length) {
        return call(() -> {
            try (Arena arena = Arena.ofConfined()) {
                int descriptor = (int) OPEN.invokeExact(arena.allocateFrom(file.toString()), OPEN_READ_WRITE);
                if (descriptor < 0) {
                    return FAILED;
                }
                long address = (long) MMAP.invokeExact(0L, length, READ_WRITE, MAP_SHARED, descriptor, 0L);
                CLOSE.invokeExact(descriptor);
                return address;
            }
        });
    }

    static void unmap(long address, long length) {
        call(() -> {
            MUNMAP.invokeExact(address, length);
            return 0;
        });
    }

    /** Only a hint, so a failure is ignored. */
    static void advise(long address, long length, int advice) {
        if (LINUX || advice < ADVISE_HUGE_PAGES) {
            long start = address & -PAGE_SIZE;
            call(() -> {
                MADVISE.invokeExact(start, length + address - start, advice);
                return 0;
            });
        }
    }

    private static long call(Call call) {
        try {
            return call.run();
        } catch (Throwable e) {
            throw new IllegalStateException("a call into the C library failed", e);
        }
    }

    private static MethodHandle function(String name, @Nullable MemoryLayout result, MemoryLayout... parameters) {
        java.lang.foreign.Linker linker = java.lang.foreign.Linker.nativeLinker();
        return linker.downcallHandle(
                linker.defaultLookup().findOrThrow(name),
                result == null ? FunctionDescriptor.ofVoid(parameters) : FunctionDescriptor.of(result, parameters));
    }
}
