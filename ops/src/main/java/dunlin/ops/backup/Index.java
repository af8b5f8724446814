package dunlin.ops.backup;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dunlin.diskann.Bytes;
import dunlin.persistence.SetKey;
import java.net.URLDecoder;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.HexFormat;
import java.util.Optional;

/** The lines of a backup's index: a header, one for each set, and a checksum of all before it. They are ASCII. */
final class Index {
    static final int FORMAT = 1;
    static final String FILE = "backup.jsonl";

    /** Its name until everything else is on the disk. */
    static final String UNFINISHED = FILE + ".unfinished";

    static final String SETS = "sets";
    static final String SET_FILE = "[0-9]+\\.set";

    private static final ObjectMapper JSON = new ObjectMapper();

    private Index() {}

    static String header(Instant startedAt) {
        return JSON.createObjectNode()
                        .put("format", FORMAT)
                        .put(
                                "startedAt",
                                startedAt.truncatedTo(ChronoUnit.SECONDS).toString())
                + "\n";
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
        Bytes name;
        try {
            name = Bytes.wrap(
                    URLDecoder.decode(fields.path("key").asText(), ISO_8859_1).getBytes(ISO_8859_1));
        } catch (IllegalArgumentException _) {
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
}
