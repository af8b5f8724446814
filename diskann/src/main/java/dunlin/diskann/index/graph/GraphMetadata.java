package dunlin.diskann.index.graph;

import static java.lang.foreign.ValueLayout.JAVA_CHAR;

import dunlin.diskann.memory.Memory;
import dunlin.diskann.memory.Region;
import java.util.Arrays;

/** What a graph keeps in the metadata namespace, after the part of the elements. */
final class GraphMetadata {
    private static final int SWEEPING = 20;
    private static final int REVISION = 21;
    private static final int UNREPAIRED = 22;
    private static final int CALIBRATION_DUE = 24;
    private static final int CENTRE = 32;

    /** Before this revision, a code had a byte a dimension in place of two halves. */
    private static final int HALVED_CODES = 1;

    /** Before this one, a graph had no shortcuts. A build that adds none writes 1, also over a 2. */
    private static final int SHORTCUTS = 2;

    /** The share of the ordinals that wait for repair is kept in sixteen bits. */
    private static final int WHOLE = 0xFFFF;

    /** The puts until the centre is next checked. */
    long calibrationDue;

    double[] centre;

    private final Region region;

    GraphMetadata(int dimensions, Region region) {
        this.region = region;
        centre = new double[dimensions];
        long length = CENTRE + (long) dimensions * Double.BYTES;
        if (region.length() < length) {
            region.grow(length).run();
        }
        calibrationDue = Memory.getLong(region.address() + CALIBRATION_DUE);
        Arrays.setAll(centre, i -> Memory.getDouble(component(i)));
    }

    boolean savedDuringSweep() {
        return Memory.getByte(region.address() + SWEEPING) != 0;
    }

    boolean savedOlderCodes() {
        return Memory.getByte(region.address() + REVISION) < HALVED_CODES;
    }

    /** Of the saved ordinals, those below this were linked without shortcuts, and have not been repaired since. */
    int savedUnrepaired(int ordinals) {
        int share = Memory.getByte(region.address() + REVISION) < SHORTCUTS
                ? WHOLE
                : Memory.ALL.get(JAVA_CHAR, region.address() + UNREPAIRED);
        // The one ordinal of a new set is no element.
        return ordinals == 1 ? 0 : (int) Math.ceilDiv((long) share * ordinals, WHOLE);
    }

    void save(boolean sweeping, int unrepaired, int ordinals) {
        int share = (int) Math.min(WHOLE, Math.ceilDiv((long) WHOLE * unrepaired, ordinals));
        region.willWrite(0, region.length());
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
