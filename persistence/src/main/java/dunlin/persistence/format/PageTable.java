package dunlin.persistence.format;

import dunlin.diskann.memory.Namespace;
import dunlin.persistence.context.Pages;
import java.util.Arrays;

/** Where each page of one namespace is stored, and what it must add up to. */
public final class PageTable {
    /** The generation of a page of zeros, which is not stored. */
    public static final int ZEROS = 0;

    public static final PageTable EMPTY = new PageTable(0, new int[0], new long[0]);

    final int[] generations;
    final long[] checksums;
    private final long length;

    PageTable(long length, int[] generations, long[] checksums) {
        this.length = length;
        this.generations = generations;
        this.checksums = checksums;
    }

    /** The number of a page in the page store. */
    public static long number(Namespace namespace, int page) {
        return (long) namespace.offset() << Integer.SIZE | page;
    }

    /** A copy to {@link #set} the changed pages in. Pages past the old end are zeros. */
    public PageTable resized(long newLength) {
        int pages = Pages.count(newLength);
        return new PageTable(newLength, Arrays.copyOf(generations, pages), Arrays.copyOf(checksums, pages));
    }

    public void set(int page, int generation, long checksum) {
        generations[page] = generation;
        checksums[page] = checksum;
    }

    public long length() {
        return length;
    }

    public int pages() {
        return generations.length;
    }

    public int generation(int page) {
        return generations[page];
    }

    public long checksum(int page) {
        return checksums[page];
    }
}
