package dunlin.diskann.memory;

import java.util.Arrays;

/** A growable list of slots that is reused, so that a search allocates nothing for it. */
public final class SlotList {
    private int[] slots = new int[16];
    private int size;

    public void add(int slot) {
        if (size == slots.length) {
            slots = Arrays.copyOf(slots, size * 2);
        }
        slots[size++] = slot;
    }

    public int get(int index) {
        return slots[index];
    }

    public void set(int index, int slot) {
        slots[index] = slot;
    }

    public boolean contains(int slot) {
        for (int i = 0; i < size; i++) {
            if (slots[i] == slot) {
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
        return Arrays.copyOf(slots, size);
    }
}
