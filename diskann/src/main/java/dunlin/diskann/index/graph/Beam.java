package dunlin.diskann.index.graph;

import java.util.Arrays;

/**
 * The closest nodes that a walk has seen, in order. Only some count towards its width: the others, such as removed
 * elements, are kept to be walked through as long as they are closer than the last that counts.
 */
public final class Beam {
    /** Up to this size, moving entries one by one beats a search and a copy. */
    private static final int SHORT = 256;

    private long[] entries = new long[256];
    private int size;
    private int width;
    private int capacity;
    private int counted;

    /** No entry before this one is waiting to be expanded. */
    private int cursor;

    public int size() {
        return size;
    }

    public int ordinal(int index) {
        return Candidate.ordinal(entries[index]);
    }

    double distance(int index) {
        return Candidate.distance(entries[index]);
    }

    /** The place of the entry that is this many along among those that count, or -1 if there are fewer. */
    int placeOfCounted(int number) {
        for (int place = 0, left = number; place < size; place++) {
            left -= counts(entries[place]);
            if (left == 0) {
                return place;
            }
        }
        return -1;
    }

    void resize(int newWidth, int newCapacity) {
        width = newWidth;
        capacity = newCapacity;
    }

    long last() {
        return entries[size - 1];
    }

    void reset(int newWidth, int newCapacity) {
        resize(newWidth, newCapacity);
        size = 0;
        counted = 0;
        cursor = 0;
    }

    /** A candidate must be below this to get in. */
    long bound() {
        return counted < width && size < capacity ? Long.MAX_VALUE : entries[size - 1];
    }

    void add(long candidate) {
        if (size == entries.length) {
            entries = Arrays.copyOf(entries, size * 2);
        }
        int place = makeRoom(candidate);
        entries[place] = candidate;
        size++;
        cursor = Math.min(cursor, place);
        counted += counts(candidate);
        while (size > capacity || counted > width || (counted == width && counts(entries[size - 1]) == 0)) {
            counted -= counts(entries[--size]);
        }
    }

    /** The closest entry that was not expanded, or -1. */
    int peek() {
        while (cursor < size && (entries[cursor] & Candidate.EXPANDED) != 0) {
            cursor++;
        }
        return cursor < size ? ordinal(cursor) : -1;
    }

    /** Marks the entry that {@link #peek} found as expanded, and returns it. */
    long take() {
        entries[cursor] |= Candidate.EXPANDED;
        return entries[cursor];
    }

    /** Moves the entries above a candidate up by one, and returns its place. */
    private int makeRoom(long candidate) {
        long[] sorted = entries;
        if (size >= SHORT) {
            int found = Arrays.binarySearch(sorted, 0, size, candidate);
            int place = found < 0 ? ~found : found;
            System.arraycopy(sorted, place, sorted, place + 1, size - place);
            return place;
        }
        int place = size;
        for (; place > 0 && sorted[place - 1] > candidate; place--) {
            sorted[place] = sorted[place - 1];
        }
        return place;
    }

    private static int counts(long candidate) {
        return (int) (candidate & Candidate.COUNTED) >> 1;
    }
}
