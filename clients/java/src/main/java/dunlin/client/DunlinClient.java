package dunlin.client;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import java.net.http.HttpClient;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Talks to the HTTP port of a node, or of several nodes of one cluster. Make one and share it: any thread may call. */
public final class DunlinClient {
    private final Nodes nodes;
    private final int database;

    private DunlinClient(Nodes nodes, int database) {
        this.nodes = nodes;
        this.database = database;
    }

    /** With the defaults of {@link Builder}. */
    public static DunlinClient create(String... urls) {
        return builder().urls(urls).build();
    }

    public static Builder builder() {
        return new Builder();
    }

    /** A set or an alias, which need not exist yet. This sends nothing. */
    public VectorSet set(String name) {
        return new VectorSet(nodes, name, database);
    }

    public List<String> sets() {
        List<String> names = new ArrayList<>();
        for (String path = "/v1/sets?limit=1000&db=" + database; path != null; ) {
            JsonNode page = nodes.send("GET", path, new byte[0], true);
            page.path("sets").forEach(set -> names.add(Wire.readName(set.path("name"))));
            path = page.path("next").textValue();
        }
        return names;
    }

    /** Calls any route, such as {@code PUT /v1/aliases/live}. The path is sent as it is, so it must name any database. */
    public Map<String, @Nullable Object> request(String method, String path, @Nullable Object body) {
        return Wire.toMap(
                nodes.send(method, path, body == null ? new byte[0] : Wire.encode(body), method.equals("GET")));
    }

    public static final class Builder {
        private static final Duration CONNECT_TIMEOUT = Duration.ofSeconds(3);

        private List<String> urls = List.of();
        private @Nullable String apiKey = System.getenv("DUNLIN_API_KEY");
        private int database;
        private Duration timeout = Duration.ofSeconds(65);
        private int retries = 5;
        private @Nullable HttpClient http;

        private Builder() {}

        /** Default: those in {@code DUNLIN_URL}, or else {@code http://127.0.0.1:8080}. */
        public Builder urls(String... urls) {
            this.urls = List.of(urls);
            return this;
        }

        /** Default: {@code DUNLIN_API_KEY}. */
        public Builder apiKey(String apiKey) {
            this.apiKey = apiKey;
            return this;
        }

        public Builder database(int database) {
            this.database = database;
            return this;
        }

        /** Of one try. Default: 65 s, a little more than a node waits for an outcome itself. */
        public Builder timeout(Duration timeout) {
            this.timeout = timeout;
            return this;
        }

        /** The further rounds of all nodes, for a request that is safe to send again. Default: 5. */
        public Builder retries(int retries) {
            this.retries = Math.max(0, retries);
            return this;
        }

        /** For a proxy, or certificates of your own. Give it a timeout for connecting. */
        public Builder httpClient(HttpClient http) {
            this.http = http;
            return this;
        }

        public DunlinClient build() {
            String fallback = requireNonNullElse(System.getenv("DUNLIN_URL"), "http://127.0.0.1:8080");
            List<String> bases = (urls.isEmpty() ? List.of(fallback.split(",", -1)) : urls)
                    .stream().map(Builder::base).toList();
            HttpClient client = http != null
                    ? http
                    : HttpClient.newBuilder()
                            .version(HttpClient.Version.HTTP_1_1)
                            .connectTimeout(CONNECT_TIMEOUT)
                            .build();
            String key = apiKey == null || apiKey.isEmpty() ? null : apiKey;
            return new DunlinClient(new Nodes(bases, key, timeout, retries, client), database);
        }

        private static String base(String url) {
            if (!url.strip().matches("https?://.+")) {
                throw new IllegalArgumentException(
                        "a node's address is that of its HTTP port, such as http://127.0.0.1:8080: " + url);
            }
            return url.strip().replaceFirst("/+$", "");
        }
    }
}
