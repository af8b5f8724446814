package dunlin.diskann;

import static java.lang.foreign.ValueLayout.JAVA_CHAR;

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
    private static final int REVISION = 21;
    private static final int UNREPAIRED = 22;
    private static final int CALIBRATION_DUE = 24;
    private static final int CENTRE = 32;

    /** Before this revision, a code had a byte a dimension in place of two halves. */
    private static final int HALVED_CODES = 1;

    /** Before this one, a graph had no shortcuts. A build that adds none writes 1, also over a 2. */
    private static final int SHORTCUTS = 2;

    /** The share of the slots that wait for repair is kept in sixteen bits. */
    private static final int WHOLE = 0xFFFF;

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
        return Memory.getByte(region.address() + REVISION) < HALVED_CODES;
    }

    /** The slots below this were linked without shortcuts, and have not been repaired since. */
    int savedUnrepaired() {
        int share = Memory.getByte(region.address() + REVISION) < SHORTCUTS
                ? WHOLE
                : Memory.ALL.get(JAVA_CHAR, region.address() + UNREPAIRED);
        return (int) Math.ceilDiv((long) share * Memory.getInt(region.address() + SLOTS), WHOLE);
    }

    void save(Elements elements, boolean sweeping, int unrepaired) {
        int share = (int) Math.min(WHOLE, Math.ceilDiv((long) WHOLE * unrepaired, elements.slots()));
        region.willWrite(0, region.length());
        Memory.putLong(region.address() + SEED, seed);
        Memory.putLong(region.address() + STAMP, elements.stamp());
        Memory.putInt(region.address() + SLOTS, elements.slots());
        Memory.putBytes(region.address() + SWEEPING, new byte[] {(byte) (sweeping ? 1 : 0), SHORTCUTS}, 2);
        Memory.ALL.set(JAVA_CHAR, region.address() + UNREPAIRED, (char) share);
        Memory.putLong(region.address() + CALIBRATION_DUE, calibrationDue);
        for (int i = 0; i < centre.length; i++) {
            Memory.putDouble(component(i), centre[i]);
        }
    }

    private long component(int index) {
        return region.address() + CENTRE + (long) index * Double.BYTES;
    }
}
