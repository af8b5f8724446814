package dunlin.persistence.copy;

import static java.util.Objects.requireNonNull;

import dunlin.diskann.Bytes;
import dunlin.diskann.Change;
import dunlin.diskann.Detail;
import dunlin.diskann.Element;
import dunlin.diskann.Revision;
import dunlin.diskann.Snapshot;
import dunlin.diskann.VectorIndex;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * A set's contents in 64 bits: the sum of a hash of each element. So it depends on neither order nor graph, and follows
 * a write by reading only what changed. It finds accidents, not forgeries. Nodes compare it and checkpoints store it,
 * so the hash is part of the formats.
 */
public final class Digest {
    private Digest() {}

    public static long of(Snapshot set) {
        return set.elements(Detail.ALL).parallel().mapToLong(Digest::hash).sum();
    }

    /** Applies changes, and gives what they add to the digest. */
    static long apply(VectorIndex.Transaction transaction, List<Change> changes) {
        if (changes.isEmpty()) {
            return 0;
        }
        Set<Bytes> names = changes.stream().map(Change::name).collect(Collectors.toSet());
        long before = of(transaction.peek(), names);
        transaction.apply(changes);
        return of(transaction.peek(), names) - before;
    }

    private static long of(Snapshot set, Set<Bytes> names) {
        long sum = 0;
        for (Bytes name : names) {
            sum += set.get(name, Detail.ALL).map(Digest::hash).orElse(0L);
        }
        return sum;
    }

    /** The share of the element that a change stores. */
    public static long of(Change.Put put) {
        return hash(new Element(put.name(), put.revision(), put.vector()));
    }

    private static long hash(Element element) {
        Revision revision = requireNonNull(element.revision());
        long hash = add(add(0, element.name()), revision.attributes());
        hash = add(add(add(hash, revision.version()), revision.createdAt()), revision.updatedAt());
        for (float component : requireNonNull(element.vector()).array()) {
            hash = add(hash, Float.floatToRawIntBits(component));
        }
        return add(hash, revision.expiresAt());
    }

    private static long add(long start, Bytes bytes) {
        long hash = add(start, bytes.length());
        for (byte value : bytes.array()) {
            hash = add(hash, value);
        }
        return hash;
    }

    private static long add(long hash, long value) {
        long product = (hash + value + 1) * 0x9E3779B97F4A7C15L;
        return product ^ (product >>> 29);
    }
}
