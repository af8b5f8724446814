package dunlin.security;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.ObjectMapper;
import dunlin.diskann.Bytes;
import dunlin.diskann.Revision;
import dunlin.diskann.filter.Filter;
import dunlin.persistence.SetKey;
import dunlin.persistence.jdbc.AccessKeys;
import dunlin.service.Confinement;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A key that is kept in the database.
 *
 * @param sets the patterns of the names that it may use, or null for all
 * @param where the JSON of the condition that its elements must match, or null for all
 * @param expiresAt and createdAt, in milliseconds since 1970. The first may be {@link Revision#NEVER}
 */
public record StoredKey(
        String id,
        KeyHash hash,
        String name,
        Access access,
        @Nullable List<String> sets,
        @Nullable Bytes where,
        long expiresAt,
        long createdAt) {
    private static final ObjectMapper JSON = new ObjectMapper();

    static StoredKey of(AccessKeys.Row row) {
        try {
            String sets = row.sets();
            String where = row.where();
            return new StoredKey(
                    row.id(),
                    new KeyHash(row.hash()),
                    row.name(),
                    Access.valueOf(row.access()),
                    sets == null ? null : List.of(JSON.readValue(sets, String[].class)),
                    where == null ? null : Bytes.utf8(where),
                    row.expiresAt(),
                    row.createdAt());
        } catch (JsonProcessingException e) {
            throw new IllegalArgumentException("the patterns of a key cannot be parsed", e);
        }
    }

    AccessKeys.Row toRow() {
        return new AccessKeys.Row(
                id,
                hash.hex(),
                name,
                access.name(),
                sets == null ? null : JSON.valueToTree(sets).toString(),
                where == null ? null : where.toString(),
                expiresAt,
                createdAt);
    }

    /** The condition was within the limits of the node that took it, which may be wider than this one's. */
    Permit toPermit() {
        Filter elements = where == null ? null : Filter.parseCondition(where, Integer.MAX_VALUE, Integer.MAX_VALUE);
        Confinement confinement = new Confinement(sets == null ? null : matcherOf(sets), elements, id);
        return new Permit(name, access, confinement.isNone() ? Confinement.NONE : confinement);
    }

    private static Predicate<Bytes> matcherOf(List<String> patterns) {
        List<Glob> globs = patterns.stream()
                .map(pattern -> new Glob(Bytes.utf8(pattern), SetKey.MAX_BYTES))
                .toList();
        return name -> globs.stream().anyMatch(glob -> glob.matches(name));
    }
}
