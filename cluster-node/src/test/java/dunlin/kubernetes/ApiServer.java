package dunlin.kubernetes;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.toMap;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.PodList;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.URLDecoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Lists pods over HTTPS on loopback, to the nodes' service account and only if the manifest's roles allow it. */
final class ApiServer implements AutoCloseable {
    private static final Pattern PATH = Pattern.compile("/api/v1/namespaces/([^/]+)/([^/]+)(/.+)?");
    private static final ObjectMapper JSON = new ObjectMapper();

    private final Manifest manifest;
    private final Path serviceAccount;
    private final String token = UUID.randomUUID().toString();
    private final Map<String, Pod> pods = new ConcurrentSkipListMap<>();
    private final List<String> refusals = new CopyOnWriteArrayList<>();
    private final HttpsServer server;

    ApiServer(Manifest manifest, Path scratch) throws IOException, GeneralSecurityException {
        this.manifest = manifest;
        Certificate certificate = Certificate.create(scratch);
        serviceAccount = Files.createDirectory(scratch.resolve("serviceaccount"));
        Files.writeString(serviceAccount.resolve("ca.crt"), certificate.pem());
        Files.writeString(serviceAccount.resolve("token"), token);
        Files.writeString(serviceAccount.resolve("namespace"), manifest.namespace());
        server = HttpsServer.create(new InetSocketAddress("127.0.0.1", 0), 0, "/", this::answer);
        server.setHttpsConfigurator(new HttpsConfigurator(certificate.context()));
        server.start();
    }

    /** What the kubelet gives every container, with or without service links. */
    Map<String, String> variables() {
        return Map.of(
                "KUBERNETES_SERVICE_HOST",
                "127.0.0.1",
                "KUBERNETES_SERVICE_PORT",
                String.valueOf(server.getAddress().getPort()));
    }

    /** In place of the mount of the service account's files. */
    List<String> javaOptions() {
        String setting = "-Dpekko.discovery.kubernetes-api.";
        return List.of(
                setting + "api-ca-path=" + serviceAccount.resolve("ca.crt"),
                setting + "api-token-path=" + serviceAccount.resolve("token"),
                setting + "pod-namespace-path=" + serviceAccount.resolve("namespace"));
    }

    /** Adds a pod, or replaces the one of its name. */
    void put(Pod pod) {
        pods.put(pod.getMetadata().getName(), pod);
    }

    List<String> refusals() {
        return List.copyOf(refusals);
    }

    private void answer(HttpExchange exchange) throws IOException {
        try (exchange) {
            Map<String, String> query = Stream.of(
                            requireNonNullElse(exchange.getRequestURI().getRawQuery(), "")
                                    .split("&"))
                    .map(parameter -> parameter.split("=", 2))
                    .collect(toMap(pair -> pair[0], pair -> URLDecoder.decode(pair[pair.length - 1], UTF_8)));
            int status = status(exchange, query);
            if (status != 200) {
                refusals.add(status + " for " + exchange.getRequestMethod() + " " + exchange.getRequestURI());
                exchange.sendResponseHeaders(status, -1);
                return;
            }
            Selector selector = query.containsKey("labelSelector")
                    ? Selector.parse(query.get("labelSelector"))
                    : new Selector(Map.of());
            var list = new PodList();
            list.setItems(pods.values().stream()
                    .filter(pod -> selector.matches(pod.getMetadata().getLabels()))
                    .toList());
            byte[] body = JSON.writeValueAsBytes(list);
            exchange.getResponseHeaders().set("Content-Type", "application/json");
            exchange.sendResponseHeaders(200, body.length);
            exchange.getResponseBody().write(body);
        }
    }

    private int status(HttpExchange exchange, Map<String, String> query) {
        if (!("Bearer " + token).equals(exchange.getRequestHeaders().getFirst("Authorization"))) {
            return 401;
        }
        Matcher path = PATH.matcher(exchange.getRequestURI().getPath());
        if (!exchange.getRequestMethod().equals("GET")
                || !path.matches()
                || !path.group(1).equals(manifest.namespace())) {
            return 403;
        }
        String resource = path.group(2);
        String verb = query.containsKey("watch") ? "watch" : path.group(3) == null ? "list" : "get";
        boolean allowed = manifest.permissions().stream()
                .anyMatch(rule -> rule.getApiGroups().contains("")
                        && rule.getResources().contains(resource)
                        && rule.getVerbs().contains(verb));
        if (!allowed) {
            return 403;
        }
        return resource.equals("pods") && verb.equals("list") ? 200 : 501;
    }

    @Override
    public void close() {
        server.stop(0);
    }
}
