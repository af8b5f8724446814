package dunlin.persistence;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dunlin.diskann.Bytes;
import java.net.URLEncoder;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Base64;

/**
 * The name of a set within one of the numbered databases.
 *
 * <p>A set that is being restored is staged under its own name, and so in its own slot, in a database that no client can
 * select: its own plus {@link #DATABASES} times the number of the restore.
 *
 * <p>A partition is in its set's database plus {@link #DATABASES}. Its name is the set's, after its family and its index.
 */
public record SetKey(int database, Bytes name) {
    public static final int DATABASES = 16;
    public static final int SLOTS = 1024;

    /** What fits in a PostgreSQL index entry. */
    public static final int MAX_BYTES = 2048;

    /** The lowest number of a restore. The databases below are those of users and of partitions. */
    public static final int MIN_RESTORE = 2;

    /** The highest number of a restore. */
    public static final int MAX_RESTORE = Integer.MAX_VALUE / DATABASES;

    private static final int PARTITION_PREFIX = Long.BYTES + Short.BYTES;

    /** The inverse of {@link #id}. */
    public static SetKey fromId(String id) {
        int colon = id.indexOf(':');
        return new SetKey(
                Integer.parseInt(id, 0, colon, 10),
                Bytes.wrap(Base64.getUrlDecoder().decode(id.substring(colon + 1))));
    }

    /** A form that is safe as an entity id and as a persistence id. */
    public String id() {
        return database + ":" + Base64.getUrlEncoder().withoutPadding().encodeToString(name.array());
    }

    /** The name as a URL has it, and the database: readable, and safe in a log whatever the bytes. */
    public String label() {
        if (isPartition()) {
            return whole().label() + ", partition " + partitionIndex();
        }
        return "'" + percentEncoded(name) + "' in db " + database % DATABASES + (isStaged() ? ", being restored" : "");
    }

    /** Where a restore builds the set that is to get this key. */
    public SetKey stagedFor(int restore) {
        return new SetKey(restore * DATABASES + database, name);
    }

    public boolean isStaged() {
        return database >= MIN_RESTORE * DATABASES;
    }

    public SetKey partition(long family, int index) {
        ByteBuffer bytes = ByteBuffer.allocate(PARTITION_PREFIX + name.length());
        bytes.putLong(family).putShort((short) index).put(name.array());
        return new SetKey(DATABASES + database % DATABASES, Bytes.wrap(bytes.array()));
    }

    public boolean isPartition() {
        return database / DATABASES == 1 && name.length() >= PARTITION_PREFIX;
    }

    /** The key of a partition's set. */
    public SetKey whole() {
        return new SetKey(
                database - DATABASES, Bytes.wrap(Arrays.copyOfRange(name.array(), PARTITION_PREFIX, name.length())));
    }

    public int partitionIndex() {
        return ByteBuffer.wrap(name.array()).getShort(Long.BYTES);
    }

    /** The key that a staged set is to get. Any other key is its own. */
    public SetKey target() {
        return isStaged() ? new SetKey(database % DATABASES, name) : this;
    }

    /** Any name as plain ASCII, in the manner of a URL. */
    public static String percentEncoded(Bytes name) {
        return URLEncoder.encode(new String(name.array(), ISO_8859_1), ISO_8859_1)
                .replace("+", "%20");
    }

    /** The CRC16 of the name, or of its first {tag} if that is not empty, as Redis Cluster has it. Partitions count on from there. */
    public int slot() {
        if (isPartition()) {
            return (whole().slot() + partitionIndex()) % SLOTS;
        }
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
