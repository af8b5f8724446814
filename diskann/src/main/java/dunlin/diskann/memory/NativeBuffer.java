package dunlin.diskann.memory;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;

/** Native working memory for one thread, freed by the garbage collector. */
public final class NativeBuffer {
    private MemorySegment segment = MemorySegment.NULL;

    /** The address of at least this many bytes. Asking for more than before loses the contents. */
    public long address(long length) {
        if (segment.byteSize() < length) {
            segment = Arena.ofAuto().allocate(length, Memory.CACHE_LINE);
        }
        return segment.address();
    }
}
