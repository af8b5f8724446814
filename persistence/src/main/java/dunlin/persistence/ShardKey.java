package dunlin.persistence;

import dunlin.diskann.Bytes;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Base64;

/**
 * Names a shard, which is what one entity owns and one journal records. Clients know only a {@link SetKey}, and the catalog
 * maps that to shards.
 */
public sealed interface ShardKey {
    /** The name of the set that it belongs to, or will once a restore has ended. */
    SetKey set();

    /** The shard under a set's own name. It holds the descriptor, and unless the set is partitioned the elements too. */
    record Named(SetKey set) implements ShardKey {}

    /** A part of a set's elements. No other set, before or after, has partitions of the same epoch. */
    record Partition(SetKey set, long epoch, int index) implements ShardKey {
        private static final int PREFIX = Long.BYTES + Short.BYTES;

        /** Partitions count on from the slot of their set's name, or from the one that a rename has left them in. */
        @Override
        public int slot() {
            return ((epoch < 0 ? (int) epoch : set.hashSlot()) + index) & (SetKey.SLOTS - 1);
        }
    }

    /** Takes the place of a {@link Named} shard for a set that a restore or a job is building out of sight. */
    record Staged(SetKey set, int restore) implements ShardKey {}

    /** The inverse of {@link #encoded}. */
    static ShardKey decode(SetKey encoded) {
        int kind = encoded.database() / SetKey.DATABASES;
        int database = encoded.database() % SetKey.DATABASES;
        byte[] name = encoded.name().array();
        if (kind >= SetKey.MIN_RESTORE) {
            return new Staged(new SetKey(database, encoded.name()), kind);
        }
        if (kind == 0 || name.length < Partition.PREFIX) {
            return new Named(encoded);
        }
        ByteBuffer prefix = ByteBuffer.wrap(name);
        SetKey set = new SetKey(database, Bytes.wrap(Arrays.copyOfRange(name, Partition.PREFIX, name.length)));
        return new Partition(set, prefix.getLong(), prefix.getShort());
    }

    /** The number and the bytes that stand for it in tables and messages. docs/formats.md has the layout. */
    default SetKey encoded() {
        return switch (this) {
            case Named(SetKey set) -> set;
            case Staged(SetKey set, int restore) -> new SetKey(restore * SetKey.DATABASES + set.database(), set.name());
            case Partition(SetKey set, long epoch, int index) -> {
                ByteBuffer name =
                        ByteBuffer.allocate(Partition.PREFIX + set.name().length());
                name.putLong(epoch).putShort((short) index).put(set.name().array());
                yield new SetKey(SetKey.DATABASES + set.database(), Bytes.wrap(name.array()));
            }
        };
    }

    /** The inverse of {@link #id}. */
    static ShardKey fromId(String id) {
        int colon = id.indexOf(':');
        Bytes name = Bytes.wrap(Base64.getUrlDecoder().decode(id.substring(colon + 1)));
        return decode(new SetKey(Integer.parseInt(id, 0, colon, 10), name));
    }

    /** A form that is safe as an entity id and as a persistence id. */
    default String id() {
        SetKey encoded = encoded();
        return encoded.database() + ":"
                + Base64.getUrlEncoder()
                        .withoutPadding()
                        .encodeToString(encoded.name().array());
    }

    default int slot() {
        return set().hashSlot();
    }

    /** Readable, and safe in a log whatever the bytes of the name. */
    default String label() {
        String name = "'" + SetKey.percentEncoded(set().name()) + "' in db " + set().database();
        return switch (this) {
            case Named _ -> name;
            case Staged _ -> name + ", being built";
            case Partition partition -> name + ", partition " + partition.index();
        };
    }

    default boolean isPartition() {
        return this instanceof Partition;
    }

    default boolean isStaged() {
        return this instanceof Staged;
    }
}
