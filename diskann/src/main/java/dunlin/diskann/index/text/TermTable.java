package dunlin.diskann.index.text;

import dunlin.diskann.memory.Memory;
import dunlin.diskann.memory.Region;
import java.lang.invoke.VarHandle;
import org.apache.lucene.util.StringHelper;

/**
 * Finds the records of terms by linear probing. An entry is a record's offset in eights of bytes, or 0. Entries are never
 * removed, so readers need no lock.
 *
 * @param base the address of the namespace
 * @param size a power of two, or 0 in an empty index
 * @param seed a secret of the set, so that nobody can choose terms that collide
 */
record TermTable(long base, long offset, int size, int seed) {
    static final long NONE = 0;

    /** What the entries can reach. */
    static final long MAX_BYTES = 8L << Integer.SIZE;

    /** A size at which this many terms fill no more than two thirds. */
    static int sizeFor(long terms) {
        return Math.toIntExact(Long.highestOneBit(3 * terms + 7));
    }

    /** The address of a term's record, or {@link #NONE}. */
    long find(byte[] term) {
        long record = size == 0 ? NONE : recordAt(placeOf(term));
        // The writer may just have given the empty place to another term.
        return record != NONE && Postings.isOf(record, term) ? record : NONE;
    }

    long recordAt(int place) {
        long entry = Integer.toUnsignedLong(Memory.getInt(base + entryOffset(place)));
        VarHandle.acquireFence();
        return entry == 0 ? NONE : base + 8 * entry;
    }

    /** Makes a record the one of its term. */
    void put(Region region, long record) {
        long entry = entryOffset(placeOf(Postings.term(record)));
        region.willWrite(entry, Integer.BYTES);
        VarHandle.releaseFence();
        Memory.putInt(base + entry, (int) ((record - base) / 8));
    }

    private int placeOf(byte[] term) {
        int place = StringHelper.murmurhash3_x86_32(term, 0, term.length, seed) & (size - 1);
        for (long record = recordAt(place); record != NONE && !Postings.isOf(record, term); record = recordAt(place)) {
            place = (place + 1) & (size - 1);
        }
        return place;
    }

    private long entryOffset(int place) {
        return offset + (long) Integer.BYTES * place;
    }
}
