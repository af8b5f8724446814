package dunlin.kubernetes.check;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dunlin.kubernetes.plane.Endpoints.Endpoint;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;

/** Requests to one pod, with the trial's key. Each must succeed. */
record Http(Endpoint endpoint) {
    private static final ObjectMapper JSON = new ObjectMapper();
    private static final HttpClient CLIENT = HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .proxy(HttpClient.Builder.NO_PROXY)
            .build();

    JsonNode get(String path) {
        return call("GET", path, "");
    }

    JsonNode call(String method, String path, String body) {
        URI uri = URI.create("http://" + endpoint.address() + ":" + endpoint.port("http") + path);
        HttpRequest request = HttpRequest.newBuilder(uri)
                .timeout(Client.PATIENCE)
                .header("Authorization", "Bearer " + Client.KEY)
                .method(method, HttpRequest.BodyPublishers.ofString(body))
                .build();
        String what = method + " " + path + " on " + endpoint.pod();
        try {
            HttpResponse<String> response = CLIENT.send(request, HttpResponse.BodyHandlers.ofString());
            if (response.statusCode() != 200) {
                throw new AssertionError(what + " gave " + response.statusCode() + ": " + response.body());
            }
            return JSON.readTree(response.body());
        } catch (IOException | InterruptedException e) {
            throw new AssertionError(what + " got no answer: " + e, e);
        }
    }
}
