package dunlin.security;

import static java.nio.charset.StandardCharsets.UTF_8;

import dunlin.persistence.StartFailure;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The keys that a node knows. It keeps only their hashes, so neither their length nor their bytes show in its timing. */
public final class Keys {
    public static final String API_KEY = "DUNLIN_API_KEY";
    public static final String READ_KEY = "DUNLIN_READ_KEY";

    private static final int LONGEST = 1024;

    private static final Keys NONE = new Keys("", "");

    private final byte @Nullable [] write;
    private final byte @Nullable [] read;

    private Keys(String write, String read) {
        this.write = write.isEmpty() ? null : hash(write.getBytes(UTF_8));
        this.read = read.isEmpty() ? null : hash(read.getBytes(UTF_8));
    }

    /** Throws a {@link StartFailure}, which quotes no key. */
    public static Keys from(Map<String, String> environment) {
        String write = key(API_KEY, environment);
        String read = key(READ_KEY, environment);
        if (write.isEmpty() && !read.isEmpty()) {
            throw new StartFailure(READ_KEY + " is set without " + API_KEY + ", so nobody could write; set both");
        }
        if (!write.isEmpty() && write.equals(read)) {
            throw new StartFailure(READ_KEY + " must differ from " + API_KEY);
        }
        return write.isEmpty() ? NONE : new Keys(write, read);
    }

    public boolean areSet() {
        return write != null;
    }

    /** What a client may do without showing a key. */
    public Access anonymous() {
        return areSet() ? Access.NONE : Access.WRITE;
    }

    public Access accessOf(byte[] shown) {
        byte[] hash = hash(shown);
        boolean writes = MessageDigest.isEqual(hash, write);
        boolean reads = MessageDigest.isEqual(hash, read);
        if (writes) {
            return Access.WRITE;
        }
        return reads ? Access.READ : anonymous();
    }

    /** A key from a file often ends in a newline. One that is nothing else is a slip, and must not open the node. */
    private static String key(String variable, Map<String, String> environment) {
        String value = environment.getOrDefault(variable, "");
        if (!value.isEmpty() && !value.strip().matches("[!-~]{1," + LONGEST + "}")) {
            throw new StartFailure(
                    variable + " must be 1 to " + LONGEST + " printable ASCII characters, without spaces");
        }
        return value.strip();
    }

    private static byte[] hash(byte[] key) {
        try {
            return MessageDigest.getInstance("SHA-256").digest(key);
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException(e);
        }
    }
}
