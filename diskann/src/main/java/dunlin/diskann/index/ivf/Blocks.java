package dunlin.diskann.index.ivf;

import dunlin.diskann.kernel.Kernels;
import dunlin.diskann.memory.Memory;

/** The layout of a block, which holds sixteen entries of one list, field by field. Part of the stored format. */
record Blocks(int codeBytes) {
    static final int ENTRIES = Kernels.LANES;

    /** After the tag, which is the slot of the list's centroid plus 1. An ordinal of 0 is no entry. */
    private static final int ORDINALS = 16;

    static final int SCALES = ORDINALS + ENTRIES * Integer.BYTES;
    private static final int BIASES = SCALES + ENTRIES * Integer.BYTES;
    static final int CODES = BIASES + ENTRIES * Integer.BYTES;

    static int ordinal(long block, int lane) {
        return Memory.getInt(block + ORDINALS + (long) lane * Integer.BYTES);
    }

    static double scale(long block, int lane) {
        return Coarse.value(Memory.getInt(block + SCALES + (long) lane * Integer.BYTES));
    }

    static double bias(long block, int lane) {
        return Coarse.value(Memory.getInt(block + BIASES + (long) lane * Integer.BYTES));
    }

    /** Starts reading the scales and biases. See {@link Memory#touch}. */
    static int touch(long block) {
        return Memory.getByte(block + SCALES) + Memory.getByte(block + BIASES) + Memory.getByte(block + CODES - 1);
    }

    int stride() {
        return CODES + codeBytes * ENTRIES;
    }

    Entry read(long block, int lane, Cell cell) {
        byte[] code = new byte[codeBytes];
        for (int row = 0; row < codeBytes; row++) {
            code[row] = Memory.getByte(codeByte(block, lane, row));
        }
        return new Entry(ordinal(block, lane), cell, code, scale(block, lane), bias(block, lane));
    }

    void write(long block, int lane, Entry entry) {
        Memory.putInt(block + ORDINALS + (long) lane * Integer.BYTES, entry.ordinal());
        Memory.putInt(block + SCALES + (long) lane * Integer.BYTES, Coarse.of(entry.scale()));
        Memory.putInt(block + BIASES + (long) lane * Integer.BYTES, Coarse.of(entry.bias()));
        for (int row = 0; row < codeBytes; row++) {
            Memory.putByte(codeByte(block, lane, row), entry.code()[row]);
        }
    }

    private static long codeByte(long block, int lane, int row) {
        return block + CODES + (long) row * ENTRIES + Kernels.byteOfLane(lane);
    }
}
