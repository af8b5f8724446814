package dunlin.persistence;

import dunlin.diskann.Bytes;
import java.security.SecureRandom;
import java.util.List;
import java.util.stream.IntStream;
import java.util.zip.CRC32C;

/**
 * How a set is spread over partitions. Its own key then names a set with the settings and no elements, its head.
 *
 * @param family the epoch of the set's descriptor: drawn at its creation, so that no later set shares its partitions' keys.
 *     A negative one was drawn by a rename, and its lowest bits are the slot of the first partition
 */
public record Partitioning(int count, long family) {
    public static final Partitioning NONE = new Partitioning(1, 0);
    public static final int MAX_COUNT = 64;

    private static final SecureRandom FAMILIES = new SecureRandom();

    /** For a new set. */
    public static Partitioning into(int count) {
        return count <= 1 ? NONE : new Partitioning(count, FAMILIES.nextLong(1, Long.MAX_VALUE));
    }

    /** For a set that is renamed. Its shards get new keys and stay in their slots, so even a single one leaves its head. */
    public static Partitioning anchoredAt(int slot, int count) {
        return new Partitioning(count, ((FAMILIES.nextLong() | Long.MIN_VALUE) & -SetKey.SLOTS) | slot);
    }

    /** Whether the elements are apart from the head. */
    public boolean isSplit() {
        return family != 0;
    }

    /** The shards that hold a set's elements: its partitions, or else its head. */
    public List<ShardKey> shards(ShardKey head) {
        return IntStream.range(0, count).mapToObj(index -> shard(head, index)).toList();
    }

    public ShardKey shard(ShardKey head, int index) {
        return isSplit() ? new ShardKey.Partition(head.set(), family, index) : head;
    }

    /** The same as {@link #shards}, in their encoded form. */
    @Deprecated
    @SuppressWarnings("InlineMeSuggester")
    public List<SetKey> keys(SetKey set) {
        return shards(ShardKey.decode(set)).stream().map(ShardKey::encoded).toList();
    }

    /** The partition of an element. Part of the stored format. */
    public int indexOf(Bytes name) {
        CRC32C crc = new CRC32C();
        crc.update(name.array());
        // A checksum is linear, so names that count up would fall unevenly without this.
        long hash = (crc.getValue() * 0x9E3779B97F4A7C15L) >>> 32;
        return (int) ((hash * count) >>> 32);
    }
}
