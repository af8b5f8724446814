package dunlin.release;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.LongNode;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dunlin.resp.Frame;
import dunlin.resp.Wire;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Sends the requests of a script to one node, and gives each reply as JSON. For one thread. */
final class Session implements AutoCloseable {
    private static final Pattern REFERENCE = Pattern.compile("\\$\\{(\\w+)}");
    private static final List<String> HEADERS = List.of("Content-Type", "Allow", "WWW-Authenticate");

    private final Node node;
    private final Wire wire;

    /** The latest value of each field of the JSON replies, and the binary replies that have not been sent back. */
    private final Map<String, String> fields = new HashMap<>();

    private final Queue<byte[]> parts = new ArrayDeque<>();
    private String key = "";

    Session(Node node) throws IOException {
        this.node = node;
        wire = new Wire(node.process().respPort());
    }

    JsonNode ask(Step.Request request) throws IOException {
        return switch (request) {
            case Step.Resp(String command) ->
                json(wire.sendRaw(command + "\r\n").read());
            case Step.Route(String method, String path, String body) ->
                send(
                        node.http(),
                        method,
                        path,
                        body.equals("@part") ? parts.remove() : fill(body).getBytes(UTF_8));
            case Step.Management(String path) ->
                send(
                        new Http(URI.create("http://127.0.0.1:" + node.process().managementPort())),
                        "GET",
                        path,
                        new byte[0]);
            case Step.ClientCommand(List<String> arguments) -> {
                Build.Exit exit = node.command(
                        Map.of("DUNLIN_API_KEY", key),
                        arguments.stream().map(this::fill).toList());
                yield Http.JSON.createObjectNode().put("status", exit.status()).put("text", exit.output());
            }
            case Step.Await(String path, String field, String value) -> {
                await(path + " to have the " + field + " " + value)
                        .pollInSameThread()
                        .pollDelay(Duration.ZERO)
                        .atMost(Http.PATIENCE)
                        .until(() -> send(node.http(), "GET", path, new byte[0])
                                .path("body")
                                .path(field)
                                .asText()
                                .equals(value));
                yield NullNode.instance;
            }
            case Step.UseKey(String chosen) -> {
                key = chosen;
                yield NullNode.instance;
            }
        };
    }

    private JsonNode send(Http port, String method, String path, byte[] body) {
        HttpResponse<byte[]> response = port.send(method, fill(path), body, key);
        ObjectNode reply = Http.JSON.createObjectNode().put("status", response.statusCode());
        HEADERS.forEach(name -> response.headers().firstValue(name).ifPresent(value -> reply.put(name, value)));
        String type = reply.path("Content-Type").asText();
        String text = new String(response.body(), UTF_8);
        if (type.contains("octet-stream")) {
            parts.add(response.body());
        } else if (type.contains("json") && !text.isEmpty()) {
            reply.set("body", Http.parse(text));
            reply.get("body").forEachEntry((name, value) -> fields.put(name, value.asText()));
        } else {
            reply.put("text", text);
        }
        return reply;
    }

    private String fill(String text) {
        return REFERENCE
                .matcher(text)
                .replaceAll(name -> Matcher.quoteReplacement(fields.getOrDefault(name.group(1), "missing")));
    }

    /** An integer is a number. A string starts with the character of its type, and a list has that as its first item. */
    private static JsonNode json(Frame frame) {
        if (frame.type() == ':') {
            return LongNode.valueOf(Long.parseLong(frame.text()));
        }
        if (!frame.isList()) {
            return TextNode.valueOf(frame.toString());
        }
        ArrayNode list = Http.JSON.createArrayNode().add(String.valueOf(frame.type()));
        frame.items().forEach(item -> list.add(json(item)));
        return list;
    }

    @Override
    public void close() throws IOException {
        wire.close();
    }
}
