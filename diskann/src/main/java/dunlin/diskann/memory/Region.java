package dunlin.diskann.memory;

/**
 * A growable stretch of native memory, aligned to a cache line and zero where it was never written.
 *
 * <p>A change of size may move it, and must not overlap any write. The memory that it leaves stays readable until the
 * returned action runs. Where there is no room, the change throws and the region stays as it was.
 */
public interface Region {
    long address();

    long length();

    /** Lengthens the region and keeps its contents. */
    Runnable grow(long length);

    /** Keeps only its start, or somewhat more. What lies beyond may be gone at once, so no reader may be there. */
    default Runnable shrink(long length) {
        long old = address();
        Runnable release = replace(length);
        Memory.copy(old, address(), length);
        return release;
    }

    /** Starts again with zeros, at a new address, and at least this long. */
    Runnable replace(long length);

    /** Must precede every write. Several threads may call it at once. */
    void willWrite(long offset, long length);

    /** Asks for memory that this region has or had to be read from disk, without waiting for it. */
    void willRead(long address, long length);
}
