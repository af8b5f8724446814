package dunlin.persistence.jdbc;

import dunlin.diskann.Bytes;
import dunlin.diskann.Revision;
import dunlin.persistence.Partitioning;
import dunlin.persistence.SetKey;
import dunlin.persistence.ShardKey;
import dunlin.persistence.database.Database;
import dunlin.persistence.database.Sql;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Reads the table of sets. A key that is deleted and created again is a new set, with another id. */
public final class Catalog {
    public static final int MOST_ALIASES_IN_A_ROW = 8;

    /** Of the table of sets, as {@code v}. */
    static final String ENTRY_COLUMNS =
            "v.db, v.name, v.id, v.first_seq, v.head, v.partitions, v.family, v.expires_at, v.alias_of";

    private static final String LIVE = " FROM vector_set WHERE NOT deleted AND alias_of IS NULL AND db = ?";
    private static final String UNEXPIRED = LIVE + " AND (expires_at = 0 OR expires_at > ?)";

    private final Database database;

    /**
     * What can be told of a set without loading it. It may have expired.
     *
     * @param first the sequence number of the event that created it
     * @param head that of its last event
     * @param partitioning none for a partition
     * @param aliasOf null unless it is an alias
     */
    public record Entry(
            ShardKey key,
            long id,
            long first,
            long head,
            Partitioning partitioning,
            long expiresAt,
            @Nullable Bytes aliasOf) {
        public boolean hasExpired() {
            return Revision.isPast(expiresAt, System.currentTimeMillis());
        }
    }

    /** A shard after one of its events. It holds for as long as the shard has this key, and no further event. */
    public record Mark(ShardKey key, long id, long head) {}

    /** The sets of a database, those of them that will expire, and their mean time to live. */
    public record Count(long sets, long expiring, long meanMillisToLive) {}

    /** A set as a listing gives it. */
    public record Listed(long id, Bytes name) {}

    public Catalog(Database database) {
        this.database = database;
    }

    public Optional<Entry> find(ShardKey key) {
        return entries(
                        "db = ? AND name = ?",
                        key.encoded().database(),
                        key.encoded().name().array())
                .stream()
                .findFirst();
    }

    /** The row of a set, whatever its key is by now. */
    public Optional<Entry> find(long setId) {
        return entries("id = ?", setId).stream().findFirst();
    }

    /**
     * The name that an alias stands for, and otherwise the name itself. An alias leads to another only if that has taken
     * the name of its set.
     *
     * @param visitor is shown each name that an alias leads to
     */
    public SetKey resolve(SetKey name, Consumer<SetKey> visitor) {
        SetKey current = name;
        for (int hops = 0; hops < MOST_ALIASES_IN_A_ROW; hops++) {
            Optional<Bytes> target = find(new ShardKey.Named(current)).map(Entry::aliasOf);
            if (target.isEmpty()) {
                break;
            }
            current = new SetKey(name.database(), target.get());
            visitor.accept(current);
        }
        return current;
    }

    /** The shards with a set's elements, in order: its partitions, or else itself. There are none once it is deleted. */
    public List<Entry> shardsOf(Entry head) {
        return database.read(sql -> Families.shards(sql, head));
    }

    /** In name order, from after a name, or from the start for null. */
    public List<Entry> aliases(int db, @Nullable Bytes after, int limit) {
        String from = after == null ? "name >= ?" : "name > ?";
        return entries(
                "alias_of IS NOT NULL AND db = ? AND " + from + " ORDER BY name LIMIT ?",
                db,
                (after == null ? Bytes.EMPTY : after).array(),
                limit);
    }

    public List<Entry> aliasesOf(SetKey set) {
        return entries("alias_of = ? AND db = ?", set.name().array(), set.database());
    }

    public boolean holds(Mark mark) {
        return find(mark.key())
                .filter(set -> set.id() == mark.id() && set.head() == mark.head())
                .isPresent();
    }

    /** Some of the sets whose time has come, the longest ago first. */
    public List<Entry> expired(long now, int limit) {
        return entries("expires_at <> 0 AND expires_at <= ? ORDER BY expires_at LIMIT ?", now, limit);
    }

    /** Those of the sets that still exist. */
    public Set<Long> existing(List<Long> ids) {
        return Set.copyOf(database.read(sql -> sql.list(
                "SELECT id FROM vector_set WHERE NOT deleted AND id IN " + Sql.listOf(ids), row -> row.getLong(1))));
    }

    /** The sum of the heads of a set's partitions, which rises with each commit to any of them. */
    public long partitionEvents(Partitioning set) {
        return database.read(sql -> Families.events(sql, set));
    }

    /** Whether a partitioned set has yet to get its key from a restore. */
    public boolean isStaged(Partitioning set) {
        return database.read(sql -> Families.isStaged(sql, set));
    }

    /** The sets of a slot, in all databases, by id. */
    public List<Entry> inSlot(int slot) {
        return entries("slot = ? ORDER BY id", slot);
    }

    /** The oldest few sets and partitions of each of some slots, without aliases and without what is being built. */
    public List<Entry> firstInSlots(Collection<Integer> slots, int most) {
        String ranked = "SELECT id, ROW_NUMBER() OVER (PARTITION BY slot ORDER BY id) AS place FROM vector_set"
                + " WHERE NOT deleted AND alias_of IS NULL AND db < ? AND slot IN " + Sql.listOf(slots);
        return slots.isEmpty()
                ? List.of()
                : entries(
                        "id IN (SELECT id FROM (" + ranked + ") ranked WHERE place <= ?) ORDER BY id",
                        SetKey.MIN_RESTORE * SetKey.DATABASES,
                        most);
    }

    /** The sets that restores are building, and those that a restore or a job has left behind. */
    public List<Entry> staged() {
        String ofJob =
                "SELECT 1 FROM job j WHERE j.active AND j.stage * ? + j.target_db = v.db AND j.target_name = v.name";
        return entries(
                "db >= ? AND NOT EXISTS (" + ofJob + ")", SetKey.MIN_RESTORE * SetKey.DATABASES, SetKey.DATABASES);
    }

    public boolean exists(long setId) {
        return database.read(sql -> sql.number("SELECT 1 FROM vector_set WHERE id = ? AND NOT deleted", setId)) == 1;
    }

    /** From a row that starts with {@link #ENTRY_COLUMNS}. */
    static Entry entry(ResultSet row) throws SQLException {
        ShardKey key = ShardKey.decode(new SetKey(row.getInt(1), Bytes.wrap(Sql.bytes(row, 2))));
        return new Entry(
                key,
                row.getLong(3),
                row.getLong(4),
                row.getLong(5),
                key.isPartition() ? Partitioning.NONE : new Partitioning(row.getInt(6), row.getLong(7)),
                row.getLong(8),
                Sql.bytesOrNull(row, 9));
    }

    /** Whether a set still exists, and has had no event since it was found. */
    public boolean isCurrent(Entry set) {
        return set.head()
                == database.read(
                        sql -> sql.number("SELECT head FROM vector_set WHERE id = ? AND NOT deleted", set.id()));
    }

    /** Whether there is no set in any database. */
    public boolean isEmpty() {
        return database.read(sql -> sql.number("SELECT 1 FROM vector_set WHERE NOT deleted LIMIT 1")) == 0;
    }

    public Count count(int db) {
        long now = System.currentTimeMillis();
        return database.read(sql -> sql.list(
                        "SELECT COUNT(*), COUNT(NULLIF(expires_at, 0)), AVG(NULLIF(expires_at, 0))" + UNEXPIRED,
                        row -> new Count(row.getLong(1), row.getLong(2), Math.max(0, (long) row.getDouble(3) - now)),
                        db,
                        now))
                .getFirst();
    }

    /** In name order, from after a name, or from the start for null. */
    public List<Listed> byName(int db, @Nullable Bytes after, int limit) {
        String from = after == null ? " AND name >= ?" : " AND name > ?";
        return list(from + " ORDER BY name", db, (after == null ? Bytes.EMPTY : after).array(), limit);
    }

    /** In id order, from after an id. */
    public List<Listed> byId(int db, long after, int limit) {
        return list(" AND id > ? ORDER BY id", db, after, limit);
    }

    static List<Entry> entries(Sql sql, String condition, Object... values) throws SQLException {
        return sql.list(
                "SELECT " + ENTRY_COLUMNS + " FROM vector_set v WHERE NOT deleted AND " + condition,
                Catalog::entry,
                values);
    }

    private List<Entry> entries(String condition, Object... values) {
        return database.read(sql -> entries(sql, condition, values));
    }

    private List<Listed> list(String order, int db, Object after, int limit) {
        return database.read(sql -> sql.list(
                "SELECT id, name" + UNEXPIRED + order + " LIMIT ?",
                row -> new Listed(row.getLong(1), Bytes.wrap(Sql.bytes(row, 2))),
                db,
                System.currentTimeMillis(),
                after,
                limit));
    }
}
