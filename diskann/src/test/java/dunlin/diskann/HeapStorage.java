package dunlin.diskann;

import dunlin.diskann.memory.Memory;
import dunlin.diskann.memory.Namespace;
import dunlin.diskann.memory.Region;
import dunlin.diskann.memory.Storage;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.EnumMap;
import java.util.Map;
import java.util.Objects;

/** Storage in memory that moves on every growth and scribbles over what it leaves, so that a stale read shows. */
final class HeapStorage implements Storage {
    private final Map<Namespace, MovingRegion> regions = new EnumMap<>(Namespace.class);

    HeapStorage() {
        for (Namespace namespace : Namespace.values()) {
            regions.put(namespace, new MovingRegion());
        }
    }

    @Override
    public Region region(Namespace namespace) {
        return regions.get(namespace);
    }

    long bytes() {
        return regions.values().stream().mapToLong(Region::length).sum();
    }

    HeapStorage copy() {
        HeapStorage copy = new HeapStorage();
        regions.forEach((namespace, region) -> {
            copy.region(namespace).grow(region.length()).run();
            copy.regions.get(namespace).segment.copyFrom(region.segment);
        });
        return copy;
    }

    private static final class MovingRegion implements Region {
        private volatile MemorySegment segment = MemorySegment.NULL;

        @Override
        public long address() {
            return segment.address();
        }

        @Override
        public long length() {
            return segment.byteSize();
        }

        @Override
        public Runnable grow(long length) {
            return moveTo(Arena.ofAuto().allocate(length, Memory.CACHE_LINE).copyFrom(segment));
        }

        @Override
        public Runnable shrink(long length) {
            MemorySegment old = segment;
            Runnable release =
                    moveTo(Arena.ofAuto().allocate(length, Memory.CACHE_LINE).copyFrom(old.asSlice(0, length)));
            old.asSlice(length).fill((byte) 0);
            return release;
        }

        @Override
        public Runnable replace(long length) {
            return moveTo(Arena.ofAuto().allocate(length, Memory.CACHE_LINE));
        }

        @Override
        public void willWrite(long offset, long length) {
            Objects.checkFromIndexSize(offset, length, length());
        }

        @Override
        public void willRead(long address, long length) {}

        private Runnable moveTo(MemorySegment next) {
            MemorySegment old = segment;
            segment = next;
            return () -> old.fill((byte) 0);
        }
    }
}
