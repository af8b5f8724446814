package dunlin.kubernetes.check;

import dunlin.kubernetes.plane.Endpoints.Endpoint;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;

/** Like an ingress, it sends each HTTP request to a pod that is in the Service at that moment. It repeats nothing. */
final class IngressClient extends Client {
    IngressClient(String name, Supplier<List<Endpoint>> service) {
        super(name, service);
    }

    @Override
    void add(String set, String id, float[] vector, String attributes) {
        String element =
                "{\"vector\": %s, \"attributes\": %s, \"ifVersion\": 0}".formatted(Arrays.toString(vector), attributes);
        node().call("PUT", "/v1/sets/" + set + "/elements/" + id, element);
    }

    @Override
    String attributes(String set, String id) {
        return node().get("/v1/sets/" + set + "/elements/" + id)
                .get("attributes")
                .toString();
    }

    @Override
    int search(String set, float[] vector) {
        String query = "{\"vector\": %s, \"count\": 1}".formatted(Arrays.toString(vector));
        return node().call("POST", "/v1/sets/" + set + "/search", query)
                .get("results")
                .size();
    }

    private Http node() {
        return new Http(pick(endpoints()));
    }
}
