package dunlin.security;

import static java.nio.charset.StandardCharsets.UTF_8;

import dunlin.persistence.StartFailure;
import dunlin.service.Confinement;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The two keys of a node's environment. Without them it asks nobody for a key. */
public final class Keys {
    public static final String API_KEY = "DUNLIN_API_KEY";
    public static final String READ_KEY = "DUNLIN_READ_KEY";

    private static final int LONGEST = 1024;

    private static final Keys NONE = new Keys("", "");

    private final Map<KeyHash, Permit> permits = new HashMap<>();

    private Keys(String write, String read) {
        add(write, new Permit(API_KEY, Access.ADMIN, Confinement.NONE));
        add(read, new Permit(READ_KEY, Access.READ, Confinement.NONE));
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
        return !permits.isEmpty();
    }

    public @Nullable Permit permitOf(KeyHash shown) {
        return permits.get(shown);
    }

    private void add(String key, Permit permit) {
        if (!key.isEmpty()) {
            permits.put(KeyHash.of(key.getBytes(UTF_8)), permit);
        }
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
}
