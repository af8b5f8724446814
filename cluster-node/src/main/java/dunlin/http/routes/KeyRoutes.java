package dunlin.http.routes;

import com.fasterxml.jackson.core.JsonGenerator;
import dunlin.diskann.Bytes;
import dunlin.diskann.Revision;
import dunlin.http.json.JsonInput;
import dunlin.http.json.ValueInput;
import dunlin.http.json.ValueOutput;
import dunlin.http.message.Call;
import dunlin.http.message.Fault;
import dunlin.http.message.Problem;
import dunlin.http.message.Reply;
import dunlin.security.Access;
import dunlin.security.KeyHash;
import dunlin.security.Keys;
import dunlin.security.StoredKey;
import dunlin.service.Lifetime;
import dunlin.service.Limits;
import java.io.IOException;
import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Makes, lists and ends the keys that are stored in the database. */
record KeyRoutes(Limits limits) {
    static final List<String> FIELDS = List.of("name", "access", "sets", "where", "expiresAt");
    static final List<String> RESTORE_FIELDS =
            List.of("name", "access", "sets", "where", "expiresAt", "hash", "createdAt");
    static final Map<String, Access> ACCESS = Map.of("read", Access.READ, "write", Access.WRITE, "admin", Access.ADMIN);

    private static final int MAX_PATTERNS = 64;
    private static final int MAX_PATTERN_BYTES = 256;
    private static final int MAX_NAME_LENGTH = 128;
    private static final int KEY_BYTES = 32;
    private static final String ID = "[0-9a-f]{16}";

    /** It lets scanners for leaked secrets know one of these keys. */
    private static final String PREFIX = "dunlin_";

    private static final SecureRandom RANDOM = new SecureRandom();

    /** The reply is the only place where the key itself ever appears. */
    CompletableFuture<Reply> create(Call call) {
        byte[] random = new byte[KEY_BYTES];
        RANDOM.nextBytes(random);
        String secret = PREFIX + HexFormat.of().formatHex(random);
        String id = HexFormat.of().toHexDigits(RANDOM.nextLong());
        StoredKey key = JsonInput.read(
                call.body(),
                in -> read(in, FIELDS, id, KeyHash.of(Bytes.utf8(secret).array())));
        if (Revision.isPast(key.expiresAt(), System.currentTimeMillis())) {
            throw Problem.invalid("expiresAt", "has passed");
        }
        return call.guard().keys().add(key).thenApply(_ -> out -> {
            write(out, key);
            out.writeStringField("key", secret);
        });
    }

    /** Brings back a key from a backup, which has only its hash. */
    CompletableFuture<Reply> restore(Call call) {
        String id = call.segment("key").toString();
        if (!id.matches(ID)) {
            throw Problem.invalid("id", "must be 16 hexadecimal digits");
        }
        StoredKey key = JsonInput.read(call.body(), in -> read(in, RESTORE_FIELDS, id, null));
        return call.guard().keys().add(key).thenApply(_ -> out -> write(out, key));
    }

    CompletableFuture<Reply> list(Call call) {
        boolean withHashes = call.flag("hashes");
        return call.guard()
                .keys()
                .list()
                .thenApply(keys -> Page.listing("keys", keys, null, (out, key) -> {
                    write(out, key);
                    if (withHashes) {
                        out.writeStringField("hash", key.hash().hex());
                    }
                }));
    }

    CompletableFuture<Reply> delete(Call call) {
        String id = call.segment("key").toString();
        return call.guard().keys().remove(id.matches(ID) ? id : "").thenApply(existed -> {
            if (!existed) {
                throw new Problem(Fault.NOT_FOUND, "id", "there is no key with that id");
            }
            return out -> out.writeBooleanField("deleted", true);
        });
    }

    private StoredKey read(JsonInput in, List<String> known, String id, @Nullable KeyHash drawn) throws IOException {
        KeyHash hash = drawn;
        String name = null;
        Access access = null;
        List<String> sets = null;
        Bytes where = null;
        long expiresAt = Revision.NEVER;
        long createdAt = System.currentTimeMillis();
        in.beginObject();
        while (in.nextField(known)) {
            switch (in.field()) {
                case "name" -> name = name(in);
                case "access" -> access = in.choice(ACCESS);
                case "sets" -> sets = patterns(in);
                case "where" -> {
                    where = in.rawObject(limits.filterDepth());
                    var _ = ValueInput.condition(in, where, limits);
                }
                case "expiresAt" ->
                    expiresAt = ValueInput.lifetime(in, Lifetime.KEEP).expiresAt(createdAt, Revision.NEVER);
                case "createdAt" -> createdAt = ValueInput.time(in).toEpochMilli();
                case "hash" -> hash = hash(in);
                default -> throw in.unread();
            }
        }
        if (access == Access.ADMIN && (sets != null || where != null)) {
            throw Problem.invalid(
                    sets != null ? "sets" : "where", "an admin key cannot be confined, since it can make other keys");
        }
        return new StoredKey(
                id,
                in.required("hash", hash),
                in.required("name", name),
                in.required("access", access),
                sets,
                where,
                expiresAt,
                createdAt);
    }

    private static String name(JsonInput in) throws IOException {
        String name = ValueInput.text(in).toString();
        if (name.isBlank() || name.length() > MAX_NAME_LENGTH || name.chars().anyMatch(Character::isISOControl)) {
            throw in.invalid("must be 1 to " + MAX_NAME_LENGTH + " characters, without control characters");
        }
        if (name.equals(Keys.API_KEY) || name.equals(Keys.READ_KEY)) {
            throw in.invalid("is that of a key in the environment, which the log could not tell from this one");
        }
        return name;
    }

    private static List<String> patterns(JsonInput in) throws IOException {
        List<String> patterns = in.list(KeyRoutes::pattern, MAX_PATTERNS);
        if (patterns.isEmpty()) {
            throw in.invalid("must have a pattern; leave it out for a key to every set");
        }
        return patterns;
    }

    private static String pattern(JsonInput in) throws IOException {
        Bytes pattern = ValueInput.text(in);
        if (pattern.length() > MAX_PATTERN_BYTES) {
            throw in.invalid("is longer than the limit of " + MAX_PATTERN_BYTES + " bytes");
        }
        return pattern.toString();
    }

    private static KeyHash hash(JsonInput in) throws IOException {
        String hex = in.string();
        if (!hex.matches("[0-9a-f]{64}")) {
            throw in.invalid("must be the key's SHA-256, as 64 hexadecimal digits");
        }
        return new KeyHash(hex);
    }

    private static void write(JsonGenerator out, StoredKey key) throws IOException {
        out.writeStringField("id", key.id());
        out.writeStringField("name", key.name());
        out.writeStringField("access", SetRoutes.word(key.access()));
        List<String> sets = key.sets();
        out.writeFieldName("sets");
        if (sets == null) {
            out.writeNull();
        } else {
            out.writeArray(sets.toArray(String[]::new), 0, sets.size());
        }
        out.writeFieldName("where");
        out.writeRawValue(Objects.toString(key.where(), "null"));
        ValueOutput.expiry(out, key.expiresAt());
        ValueOutput.time(out, "createdAt", key.createdAt());
    }
}
