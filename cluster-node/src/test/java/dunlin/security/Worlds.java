package dunlin.security;

import static dunlin.security.KeyedNode.asAdmin;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import redis.clients.jedis.Jedis;

/**
 * Two databases that a tenant must not be able to tell apart. Both have its set {@code t-docs} with its elements {@code a} to
 * {@code c}, and the alias {@code t-live}. The crowded one also has other elements in that set, and other sets.
 */
public final class Worlds {
    public static final int ALONE = 11;
    public static final int CROWDED = 12;

    /** It is in every name and attribute that the tenant must not see. */
    public static final String SECRET = "secret";

    private static final String WHERE = "'where': {'field': 'tenant', 'eq': 't'}";
    private static final String OWN = """
            {'id': 'a', 'vector': [1, 0], 'attributes': {'tenant': 't', 'body': 'red'}},
            {'id': 'b', 'vector': [0, 1], 'attributes': {'tenant': 't', 'body': 'blue'}},
            {'id': 'c', 'vector': [-1, 1], 'attributes': {'tenant': 't', 'body': 'green'}}""";
    private static final String OTHERS = """
            {'id': 'secret', 'vector': [1, 0.1], 'attributes': {'tenant': 'secret', 'body': 'red secret'}},
            {'id': 'secret-bare', 'vector': [1, 0.2]}""";

    /** Confined to the tenant's sets, and to its elements in them. */
    public final String elementKey = KeyedNode.newKey("'access': 'write', 'sets': ['t-*'], " + WHERE);

    /** Confined to the tenant's sets alone. */
    public final String setKey = KeyedNode.newKey("'access': 'write', 'sets': ['t-*']");

    private final String othersBefore;

    /** It makes both anew. */
    public Worlds(int partitions) {
        for (int db : List.of(ALONE, CROWDED)) {
            try (Jedis jedis = KeyedNode.get().jedis()) {
                jedis.auth(KeyedNode.WRITE_KEY);
                jedis.select(db);
                jedis.flushDB();
            }
            String settings = "{'dimensions': 2, 'text': {'fields': ['body']}, 'partitions': " + partitions + "}";
            asAdmin("PUT", "/v1/sets/t-docs?db=" + db, settings).ok();
            add("t-docs", db, db == ALONE ? OWN : OWN + "," + OTHERS);
            alias("t-live", "t-docs", db);
        }
        // Its elements match the tenant's condition, so only its name keeps it out of reach.
        add("secret-set", CROWDED, OWN);
        alias("t-link", "secret-set", CROWDED);
        alias("secret-alias", "t-docs", CROWDED);
        othersBefore = others();
    }

    public void assertOthersAreUntouched() {
        assertThat(others()).isEqualTo(othersBefore);
    }

    private static String others() {
        String db = "?db=" + CROWDED;
        return asAdmin("POST", "/v1/sets/t-docs/get" + db, "{'ids': ['secret', 'secret-bare'], 'withVectors': true}")
                        .text()
                + asAdmin("GET", "/v1/sets/secret-set/elements" + db, "").text()
                + asAdmin("GET", "/v1/sets/secret-set" + db, "").ok().get("sequence")
                + asAdmin("GET", "/v1/aliases/t-link" + db, "").text()
                + asAdmin("GET", "/v1/aliases/secret-alias" + db, "").text();
    }

    private static void add(String set, int db, String elements) {
        asAdmin("POST", "/v1/sets/" + set + "/elements?db=" + db, "{'elements': [" + elements + "]}")
                .ok();
    }

    private static void alias(String alias, String set, int db) {
        asAdmin("PUT", "/v1/aliases/" + alias + "?db=" + db, "{'set': '" + set + "'}")
                .ok();
    }
}
