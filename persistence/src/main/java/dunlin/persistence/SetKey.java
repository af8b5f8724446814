package dunlin.persistence;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dunlin.diskann.Bytes;
import java.net.URLEncoder;

/**
 * The name of a set within one of the numbered databases.
 *
 * <p>The deprecated methods take it for the {@linkplain ShardKey#encoded encoded form} of a shard's key. They stay for
 * programs that were written against release 0.1.0.
 */
@SuppressWarnings("InlineMeSuggester")
public record SetKey(int database, Bytes name) {
    public static final int DATABASES = 16;
    public static final int SLOTS = 1024;

    /** What fits in a PostgreSQL index entry. */
    public static final int MAX_BYTES = 2048;

    /** The lowest number of a restore. The databases below are those of users and of partitions. */
    public static final int MIN_RESTORE = 2;

    /** The highest number of a restore. */
    public static final int MAX_RESTORE = Integer.MAX_VALUE / DATABASES;

    /** The name as a URL has it, and the database: readable, and safe in a log whatever the bytes. */
    public String label() {
        return ShardKey.decode(this).label();
    }

    /** The CRC16 of the name, or of its first {tag} if that is not empty, as Redis Cluster has it. */
    public int slot() {
        return ShardKey.decode(this).slot();
    }

    /** Any name as plain ASCII, in the manner of a URL. */
    public static String percentEncoded(Bytes name) {
        return URLEncoder.encode(new String(name.array(), ISO_8859_1), ISO_8859_1)
                .replace("+", "%20");
    }

    @Deprecated
    public static SetKey fromId(String id) {
        return ShardKey.fromId(id).encoded();
    }

    @Deprecated
    public String id() {
        return ShardKey.decode(this).id();
    }

    @Deprecated
    public SetKey stagedFor(int restore) {
        return new ShardKey.Staged(this, restore).encoded();
    }

    @Deprecated
    public boolean isStaged() {
        return ShardKey.decode(this).isStaged();
    }

    @Deprecated
    public SetKey partition(long family, int index) {
        return new ShardKey.Partition(new SetKey(database % DATABASES, name), family, index).encoded();
    }

    @Deprecated
    public boolean isPartition() {
        return ShardKey.decode(this).isPartition();
    }

    @Deprecated
    public SetKey whole() {
        return ShardKey.decode(this).set();
    }

    @Deprecated
    public int partitionIndex() {
        return ShardKey.decode(this) instanceof ShardKey.Partition partition ? partition.index() : 0;
    }

    @Deprecated
    public SetKey target() {
        return isStaged() ? whole() : this;
    }

    int hashSlot() {
        byte[] bytes = name.array();
        int open = indexOf('{', 0);
        int close = indexOf('}', open + 1);
        boolean tagged = close < bytes.length && close > open + 1;
        int crc = 0;
        for (int i = tagged ? open + 1 : 0; i < (tagged ? close : bytes.length); i++) {
            crc ^= Byte.toUnsignedInt(bytes[i]) << 8;
            for (int bit = 0; bit < Byte.SIZE; bit++) {
                crc = (crc & 0x8000) == 0 ? crc << 1 : (crc << 1) ^ 0x1021;
            }
        }
        return crc & (SLOTS - 1);
    }

    private int indexOf(char wanted, int from) {
        int index = from;
        while (index < name.length() && name.array()[index] != wanted) {
            index++;
        }
        return index;
    }
}
