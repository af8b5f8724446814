package dunlin.diskann.element;

import dunlin.diskann.memory.Memory;
import dunlin.diskann.memory.Region;
import java.util.concurrent.ThreadLocalRandom;

/**
 * What the elements keep at the start of the metadata namespace. The rest of it belongs to the index. Both are written
 * only when the set is frozen.
 */
public final class Metadata {
    /** The length of the namespace before an index adds to it. */
    private static final int BYTES = 32;

    private static final int SEED = 0;
    private static final int STAMP = 8;
    private static final int ORDINALS = 16;

    private final Region region;
    private final long seed;

    public Metadata(Region region) {
        this.region = region;
        if (region.length() == 0) {
            region.grow(BYTES).run();
            seed = ThreadLocalRandom.current().nextLong();
        } else {
            seed = Memory.getLong(region.address() + SEED);
        }
    }

    /** Of the name hash. */
    public long seed() {
        return seed;
    }

    public long savedStamp() {
        return Memory.getLong(region.address() + STAMP);
    }

    public int savedOrdinals() {
        return Math.max(1, Memory.getInt(region.address() + ORDINALS));
    }

    public void save(Elements elements) {
        region.willWrite(0, BYTES);
        Memory.putLong(region.address() + SEED, seed);
        Memory.putLong(region.address() + STAMP, elements.stamp());
        Memory.putInt(region.address() + ORDINALS, elements.ordinals());
    }
}
