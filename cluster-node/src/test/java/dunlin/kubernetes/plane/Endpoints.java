package dunlin.kubernetes.plane;

import io.fabric8.kubernetes.api.model.discovery.v1.EndpointSlice;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.informers.SharedIndexInformer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Where Services route to, from a watch of the EndpointSlices as kube-proxy has it. Any thread may call. */
public final class Endpoints implements AutoCloseable {
    private final SharedIndexInformer<EndpointSlice> slices;

    public record Endpoint(String pod, String address, Map<String, Integer> ports) {
        public int port(String name) {
            Integer port = ports.get(name);
            if (port == null) {
                throw new AssertionError("The Service has no port named " + name);
            }
            return port;
        }
    }

    public Endpoints(KubernetesClient api) {
        slices = api.discovery().v1().endpointSlices().inAnyNamespace().inform();
    }

    public List<Endpoint> ready(String namespace, String service) {
        return slices.getStore().list().stream()
                .filter(slice -> slice.getMetadata().getNamespace().equals(namespace))
                .filter(slice -> service.equals(slice.getMetadata().getLabels().get("kubernetes.io/service-name")))
                .flatMap(Endpoints::ready)
                .toList();
    }

    private static Stream<Endpoint> ready(EndpointSlice slice) {
        // The slice of a Service with no pod has null for both lists.
        if (slice.getEndpoints() == null || slice.getPorts() == null) {
            return Stream.empty();
        }
        Map<String, Integer> ports = new HashMap<>();
        slice.getPorts().forEach(port -> ports.put(port.getName(), port.getPort()));
        return slice.getEndpoints().stream()
                .filter(endpoint -> Boolean.TRUE.equals(endpoint.getConditions().getReady()))
                .map(endpoint -> new Endpoint(
                        endpoint.getTargetRef().getName(),
                        endpoint.getAddresses().getFirst(),
                        ports));
    }

    @Override
    public void close() {
        slices.close();
    }
}
