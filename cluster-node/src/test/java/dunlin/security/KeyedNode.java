package dunlin.security;

import dunlin.http.Answer;
import dunlin.http.Api;
import dunlin.node.NodeProcess;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One node with both keys, for all tests of this JVM. Nothing that is put there lasts: tests flush it. */
public final class KeyedNode {
    public static final String WRITE_KEY = "write-7c1f09";
    public static final String READ_KEY = "read-52be33";
    public static final Map<String, String> VARIABLES = Map.of(Keys.API_KEY, WRITE_KEY, Keys.READ_KEY, READ_KEY);

    private static @Nullable NodeProcess node;

    private KeyedNode() {}

    public static synchronized NodeProcess get() {
        if (node == null) {
            node = NodeProcess.startUntilExit(VARIABLES);
        }
        return node;
    }

    /** Sends a request with the key of the environment. */
    public static Answer asAdmin(String method, String target, String body) {
        return new Api(get().httpPort()).send(method, target, body, "Authorization", "Bearer " + WRITE_KEY);
    }

    /** Stores a key with these fields besides its name, and gives its secret. */
    public static String newKey(String fields) {
        return asAdmin("POST", "/v1/keys", "{'name': 'test', " + fields + "}")
                .ok()
                .get("key")
                .asText();
    }
}
