package dunlin.diskann;

import dunlin.diskann.element.Elements;
import dunlin.diskann.memory.Memory;
import dunlin.diskann.memory.Region;
import java.util.Arrays;
import java.util.concurrent.ThreadLocalRandom;

/** What an index keeps besides its elements and its graph. It is written out only when the index is frozen. */
final class Metadata {
    private static final int SEED = 0;
    private static final int STAMP = 8;
    private static final int SLOTS = 16;
    private static final int SWEEPING = 20;
    private static final int CODE_LAYOUT = 21;
    private static final int CALIBRATION_DUE = 24;
    private static final int CENTRE = 32;

    /** Layout 0 had a byte a dimension where 1 has two halves. */
    private static final int CURRENT_CODE_LAYOUT = 1;

    final long seed;

    /** The puts until the centre is next checked. */
    long calibrationDue;

    double[] centre;

    private final Region region;

    Metadata(IndexSettings settings, Region region) {
        this.region = region;
        centre = new double[settings.kind() == IndexKind.GRAPH ? settings.dimensions() : 0];
        if (region.length() == 0) {
            region.grow(CENTRE + (long) centre.length * Double.BYTES).run();
            seed = ThreadLocalRandom.current().nextLong();
        } else {
            seed = Memory.getLong(region.address() + SEED);
            calibrationDue = Memory.getLong(region.address() + CALIBRATION_DUE);
            Arrays.setAll(centre, i -> Memory.getDouble(component(i)));
        }
    }

    long savedStamp() {
        return Memory.getLong(region.address() + STAMP);
    }

    int savedSlots() {
        return Math.max(1, Memory.getInt(region.address() + SLOTS));
    }

    boolean savedDuringSweep() {
        return Memory.getByte(region.address() + SWEEPING) != 0;
    }

    boolean savedOlderCodes() {
        return Memory.getByte(region.address() + CODE_LAYOUT) < CURRENT_CODE_LAYOUT;
    }

    void save(Elements elements, boolean sweeping) {
        region.willWrite(0, region.length());
        Memory.putLong(region.address() + SEED, seed);
        Memory.putLong(region.address() + STAMP, elements.stamp());
        Memory.putInt(region.address() + SLOTS, elements.slots());
        Memory.putBytes(region.address() + SWEEPING, new byte[] {(byte) (sweeping ? 1 : 0), CURRENT_CODE_LAYOUT}, 2);
        Memory.putLong(region.address() + CALIBRATION_DUE, calibrationDue);
        for (int i = 0; i < centre.length; i++) {
            Memory.putDouble(component(i), centre[i]);
        }
    }

    private long component(int index) {
        return region.address() + CENTRE + (long) index * Double.BYTES;
    }
}
