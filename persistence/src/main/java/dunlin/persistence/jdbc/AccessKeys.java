package dunlin.persistence.jdbc;

import dunlin.persistence.database.Database;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The table of the keys that clients show. It has their hashes, and never the keys themselves. */
public final class AccessKeys {
    private static final String CHANGED = "UPDATE access_key_version SET version = version + 1";

    private final Database database;

    /**
     * A key.
     *
     * @param hash its SHA-256, in hexadecimal
     * @param sets a JSON array of the patterns that it is confined to, if it is
     * @param where the JSON of the condition that it is confined to, if it is
     * @param expiresAt and createdAt, in milliseconds since 1970. The first may be {@link dunlin.diskann.Revision#NEVER}
     */
    public record Row(
            String id,
            String hash,
            String name,
            String access,
            @Nullable String sets,
            @Nullable String where,
            long expiresAt,
            long createdAt) {}

    /** What became of a key that was to be added. */
    public enum Added {
        YES,
        ID_OR_HASH_IS_TAKEN,
        TOO_MANY
    }

    AccessKeys(Database database) {
        this.database = database;
    }

    /** It rises with every change. The query uses the urgent connections, so no other work can delay the end of a key. */
    public long version() {
        return database.urgent().read(sql -> sql.number("SELECT version FROM access_key_version"));
    }

    /** Oldest first. */
    public List<Row> all() {
        return database.urgent()
                .read(sql -> sql.list(
                        "SELECT id, hash, name, access, sets, element_condition, expires_at, created_at FROM access_key ORDER BY created_at, id",
                        row -> new Row(
                                row.getString(1),
                                row.getString(2),
                                row.getString(3),
                                row.getString(4),
                                row.getString(5),
                                row.getString(6),
                                row.getLong(7),
                                row.getLong(8))));
    }

    public Added add(Row key, int mostKeys) {
        return database.write(sql -> {
            sql.update(CHANGED);
            if (sql.number("SELECT COUNT(*) FROM access_key") >= mostKeys) {
                return Added.TOO_MANY;
            }
            int inserted = sql.update(
                    "INSERT INTO access_key (id, hash, name, access, sets, element_condition, expires_at, created_at)"
                            + " VALUES (?, ?, ?, ?, NULLIF(?, ''), NULLIF(?, ''), ?, ?) ON CONFLICT DO NOTHING",
                    key.id(),
                    key.hash(),
                    key.name(),
                    key.access(),
                    Objects.requireNonNullElse(key.sets(), ""),
                    Objects.requireNonNullElse(key.where(), ""),
                    key.expiresAt(),
                    key.createdAt());
            return inserted == 1 ? Added.YES : Added.ID_OR_HASH_IS_TAKEN;
        });
    }

    /** Gives the name of the key, if there was one. */
    public Optional<String> remove(String id) {
        return database.write(sql -> {
            sql.update(CHANGED);
            return sql.list("DELETE FROM access_key WHERE id = ? RETURNING name", row -> row.getString(1), id).stream()
                    .findFirst();
        });
    }
}
