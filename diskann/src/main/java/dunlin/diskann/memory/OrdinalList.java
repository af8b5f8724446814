package dunlin.diskann.memory;

import java.util.Arrays;

/** A growable list of ordinals that is reused, so that a search allocates nothing for it. */
public final class OrdinalList {
    private int[] ordinals = new int[16];
    private int size;

    public void add(int ordinal) {
        if (size == ordinals.length) {
            ordinals = Arrays.copyOf(ordinals, size * 2);
        }
        ordinals[size++] = ordinal;
    }

    public int get(int index) {
        return ordinals[index];
    }

    public void set(int index, int ordinal) {
        ordinals[index] = ordinal;
    }

    public boolean contains(int ordinal) {
        for (int i = 0; i < size; i++) {
            if (ordinals[i] == ordinal) {
                return true;
            }
        }
        return false;
    }

    public int size() {
        return size;
    }

    public void truncate(int newSize) {
        size = newSize;
    }

    public void clear() {
        size = 0;
    }

    public int[] toArray() {
        return Arrays.copyOf(ordinals, size);
    }
}
