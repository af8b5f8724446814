package dunlin.ops.backup;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dunlin.diskann.Bytes;
import dunlin.persistence.SetKey;
import java.io.UncheckedIOException;
import java.net.URLDecoder;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.HexFormat;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The lines of a backup's index: a header, one for each alias, key and set, and a checksum of all before it. They are ASCII. */
final class Index {
    /** Format 1 has no aliases and no keys. */
    static final int FORMAT = 2;

    static final String FILE = "backup.jsonl";

    /** Its name until everything else is on the disk. */
    static final String UNFINISHED = FILE + ".unfinished";

    static final String SETS = "sets";
    static final String SET_FILE = "[0-9]+\\.set";

    private static final ObjectMapper JSON = new ObjectMapper();

    private Index() {}

    /** All that comes before the sets, in the oldest format that can hold it. */
    static String header(Instant startedAt, Extras extras) {
        ObjectNode first = JSON.createObjectNode()
                .put("format", extras.isEmpty() ? 1 : FORMAT)
                .put("startedAt", startedAt.truncatedTo(ChronoUnit.SECONDS).toString());
        Stream<JsonNode> aliases = extras.aliases().stream()
                .map(each -> JSON.createObjectNode()
                        .put("db", each.alias().database())
                        .put("alias", SetKey.percentEncoded(each.alias().name()))
                        .put("set", SetKey.percentEncoded(each.set())));
        Stream<JsonNode> keys =
                extras.keys().stream().map(key -> JSON.createObjectNode().set("accessKey", key));
        return Stream.of(Stream.<JsonNode>of(first), aliases, keys)
                .flatMap(lines -> lines)
                .map(Index::ascii)
                .collect(Collectors.joining());
    }

    /** Tells whether a line is that of an alias or a key, which it has then added. */
    static boolean addExtra(String line, Extras into) {
        JsonNode fields = parse(line);
        if (fields.path("accessKey").isObject()) {
            return into.keys().add(fields.path("accessKey"));
        }
        Optional<Bytes> alias = name(fields.path("alias")).filter(_ -> fields.has("alias"));
        Optional<Bytes> set = name(fields.path("set"));
        return alias.isPresent()
                && set.isPresent()
                && into.aliases()
                        .add(new Extras.SavedAlias(new SetKey(fields.path("db").asInt(), alias.get()), set.get()));
    }

    static String line(SavedSet set) {
        return JSON.createObjectNode()
                        .put("db", set.key().database())
                        .put("key", SetKey.percentEncoded(set.key().name()))
                        .put("size", set.size())
                        .put("digest", set.digest())
                        .put("file", set.file())
                        .put("bytes", set.bytes())
                        .put("sha256", set.sha256())
                + "\n";
    }

    static String trailer(MessageDigest linesBefore) {
        return JSON.createObjectNode().put("sha256", hex(linesBefore)) + "\n";
    }

    /** A missing node for what is not JSON. */
    static JsonNode parse(String line) {
        try {
            return JSON.readTree(line);
        } catch (JsonProcessingException _) {
            return JSON.missingNode();
        }
    }

    /** Empty unless every field is as {@link #line} writes it. */
    static Optional<SavedSet> set(String line) {
        JsonNode fields = parse(line);
        Bytes name = name(fields.path("key")).orElse(null);
        if (name == null) {
            return Optional.empty();
        }
        SavedSet set = new SavedSet(
                new SetKey(fields.path("db").asInt(), name),
                fields.path("size").asInt(),
                fields.path("digest").asText(),
                fields.path("file").asText(),
                fields.path("bytes").asLong(),
                fields.path("sha256").asText());
        boolean sound = line(set).equals(line)
                && set.key().database() >= 0
                && set.key().database() < SetKey.DATABASES
                && set.file().matches(SETS + "/" + SET_FILE);
        return sound ? Optional.of(set) : Optional.empty();
    }

    static MessageDigest sha256() {
        try {
            return MessageDigest.getInstance("SHA-256");
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("every JDK has SHA-256", e);
        }
    }

    static String hex(MessageDigest checksum) {
        return HexFormat.of().formatHex(checksum.digest());
    }

    private static Optional<Bytes> name(JsonNode encoded) {
        try {
            return Optional.of(
                    Bytes.wrap(URLDecoder.decode(encoded.asText(), ISO_8859_1).getBytes(ISO_8859_1)));
        } catch (IllegalArgumentException _) {
            return Optional.empty();
        }
    }

    private static String ascii(JsonNode line) {
        try {
            return JSON.writer().with(JsonWriteFeature.ESCAPE_NON_ASCII).writeValueAsString(line) + "\n";
        } catch (JsonProcessingException e) {
            throw new UncheckedIOException(e);
        }
    }
}
