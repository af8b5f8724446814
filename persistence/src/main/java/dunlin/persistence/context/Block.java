package dunlin.persistence.context;

import dunlin.diskann.memory.Memory;
import dunlin.diskann.memory.NoRoomException;
import java.nio.file.Path;

/** One allocation or mapping, with room to grow into. */
record Block(Kind kind, long base, long capacity) {
    static final Block NONE = new Block(Kind.NONE, 0, 0);

    /** Anything smaller comes from the allocator, since a process may have only some 65,000 mappings. */
    static final long MAPPED = 1 << 20;

    private static final long HUGE_PAGE = 2 << 20;

    /** Address space is free, so a mapping rarely has to move. */
    private static final int HEADROOM = 4;

    enum Kind {
        NONE,
        ALLOCATED,
        ANONYMOUS,
        FILE
    }

    static Block inMemory(long length) {
        if (length < MAPPED) {
            long capacity = length + length / 4;
            return checked(Kind.ALLOCATED, Libc.allocateZeroed(capacity + Memory.CACHE_LINE), capacity);
        }
        return checked(Kind.ANONYMOUS, Libc.mapAnonymous(length * HEADROOM), length * HEADROOM);
    }

    static Block ofFile(Path file, long length) {
        return checked(Kind.FILE, Libc.mapFile(file, length * HEADROOM), length * HEADROOM);
    }

    private static Block checked(Kind kind, long base, long capacity) {
        if (base == Libc.FAILED) {
            throw new NoRoomException(NoRoomException.Kind.MEMORY, "the operating system refused more memory");
        }
        return new Block(kind, base, capacity);
    }

    long address() {
        return (base + Memory.CACHE_LINE - 1) & -Memory.CACHE_LINE;
    }

    /**
     * Asks for huge pages, which spare the walk its TLB misses, as the part in use grows from one length to another.
     * Only whole ones are asked for, or the last would take RAM that holds nothing.
     */
    void useHugePages(long from, long to) {
        long start = Math.max((base + HUGE_PAGE - 1) & -HUGE_PAGE, (base + from) & -HUGE_PAGE);
        long end = (base + to) & -HUGE_PAGE;
        if (kind == Kind.ANONYMOUS && start < end) {
            Libc.advise(start, end - start, Libc.ADVISE_HUGE_PAGES);
            if (start < base + from) {
                // This one was begun in small pages.
                Libc.advise(start, HUGE_PAGE, Libc.ADVISE_COLLAPSE);
            }
        }
    }

    boolean isFile() {
        return kind == Kind.FILE;
    }

    void free() {
        switch (kind) {
            case NONE -> {}
            case ALLOCATED -> Libc.free(base);
            case ANONYMOUS, FILE -> Libc.unmap(base, capacity);
        }
    }
}
