package dunlin.persistence.format;

import static java.util.Objects.requireNonNull;

import dunlin.diskann.Bytes;
import dunlin.persistence.proto.Proto;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * The pages that one set has in one object. An object is a header and some pages, in the order of their keys.
 *
 * @param entries in that order too
 */
public record Pack(String object, int objectBytes, List<Entry> entries) {
    /** Where in the object a page lies. */
    public record Entry(PageKey key, int offset, int length) {}

    public static Pack of(String object, SortedMap<PageKey, Bytes> pages) {
        List<Entry> entries = new ArrayList<>();
        int offset = Envelope.HEADER;
        for (Map.Entry<PageKey, Bytes> page : pages.entrySet()) {
            entries.add(new Entry(page.getKey(), offset, page.getValue().length()));
            offset += page.getValue().length();
        }
        return new Pack(object, offset, entries);
    }

    public static Pack decode(String object, Bytes directory) {
        Proto.Pack stored = Envelope.PACK.open(directory, Proto.Pack.parser());
        List<Entry> entries = new ArrayList<>();
        long number = 0;
        int end = 0;
        for (int i = 0; i < stored.getLengthsCount(); i++) {
            number += stored.getNumberSteps(i);
            entries.add(new Entry(
                    new PageKey(stored.getGenerations(i), number), end + stored.getGaps(i), stored.getLengths(i)));
            end += stored.getGaps(i) + stored.getLengths(i);
        }
        return new Pack(object, stored.getObjectBytes(), entries);
    }

    /** Fails as damaged unless these are the bytes of a whole object. */
    public static void check(Bytes contents) {
        Envelope.OBJECT.check(contents.array());
    }

    public byte[] encode() {
        Proto.Pack.Builder stored = Proto.Pack.newBuilder().setObjectBytes(objectBytes);
        long number = 0;
        int end = 0;
        for (Entry entry : entries) {
            stored.addGenerations(entry.key.generation())
                    .addNumberSteps(entry.key.number() - number)
                    .addGaps(entry.offset - end)
                    .addLengths(entry.length);
            number = entry.key.number();
            end = entry.offset + entry.length;
        }
        return Envelope.PACK.seal(stored.build(), 1);
    }

    /** The object, given the pages that this was made {@link #of}. */
    public byte[] contents(Map<PageKey, Bytes> pages) {
        byte[] bytes = new byte[objectBytes];
        entries.forEach(entry ->
                System.arraycopy(requireNonNull(pages.get(entry.key)).array(), 0, bytes, entry.offset, entry.length));
        return Envelope.OBJECT.stamp(bytes, 1);
    }

    /** The pages that lie within a part of the object, which starts at an offset. */
    public Map<PageKey, Bytes> pagesIn(Bytes part, int offset) {
        Map<PageKey, Bytes> pages = new HashMap<>();
        for (Entry entry : entries) {
            int from = entry.offset - offset;
            if (from + entry.length <= part.length()) {
                pages.put(entry.key, Bytes.wrap(Arrays.copyOfRange(part.array(), from, from + entry.length)));
            }
        }
        return pages;
    }

    public Pack keeping(Predicate<PageKey> wanted) {
        return new Pack(
                object,
                objectBytes,
                entries.stream().filter(entry -> wanted.test(entry.key)).toList());
    }

    /** With further pages of the same object. */
    public Pack plus(Pack other) {
        return new Pack(
                object,
                objectBytes,
                Stream.concat(entries.stream(), other.entries.stream())
                        .distinct()
                        .sorted(Comparator.comparingInt(Entry::offset))
                        .toList());
    }

    public boolean isEmpty() {
        return entries.isEmpty();
    }

    public int pageBytes() {
        return entries.stream().mapToInt(Entry::length).sum();
    }

    public long firstPage() {
        return entries.getFirst().key.number();
    }

    public long lastPage() {
        return entries.getLast().key.number();
    }
}
