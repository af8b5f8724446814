package dunlin.kubernetes.check;

import dunlin.kubernetes.plane.Endpoints.Endpoint;
import java.net.SocketTimeoutException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import redis.clients.jedis.DefaultJedisClientConfig;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.exceptions.JedisConnectionException;
import redis.clients.jedis.params.VAddParams;
import redis.clients.jedis.params.VSimParams;

/**
 * Like a pool behind the Service, it has a connection to each pod that was ever routed to, and uses it until the node
 * closes it. It then repeats the command on another. Only a pod that has left the Service may close a connection.
 */
final class RespClient extends Client {
    private final Map<Endpoint, Jedis> connections = new LinkedHashMap<>();

    RespClient(String name, Supplier<List<Endpoint>> service) {
        super(name, service);
    }

    @Override
    void add(String set, String id, float[] vector, String attributes) {
        call(node -> node.vadd(set, vector, id, new VAddParams().setAttr(attributes)));
    }

    @Override
    String attributes(String set, String id) {
        return call(node -> String.valueOf(node.vgetattr(set, id)));
    }

    @Override
    int search(String set, float[] vector) {
        return call(node -> node.vsim(set, vector, new VSimParams().count(1))).size();
    }

    private <T> T call(Function<Jedis, T> command) {
        while (true) {
            endpoints().forEach(endpoint -> connections.computeIfAbsent(endpoint, RespClient::connect));
            Endpoint endpoint = pick(List.copyOf(connections.keySet()));
            try {
                return command.apply(connections.get(endpoint));
            } catch (JedisConnectionException e) {
                if (e.getCause() instanceof SocketTimeoutException
                        || endpoints().contains(endpoint)) {
                    throw new AssertionError("The connection to " + endpoint.pod() + " failed: " + e, e);
                }
                drop(endpoint);
            }
        }
    }

    private static Jedis connect(Endpoint endpoint) {
        return new Jedis(
                endpoint.address(),
                endpoint.port("resp"),
                DefaultJedisClientConfig.builder()
                        .serverDefaultProtocol()
                        .password(KEY)
                        .timeoutMillis((int) PATIENCE.toMillis())
                        .build());
    }

    private void drop(Endpoint endpoint) {
        try {
            connections.remove(endpoint).close();
        } catch (JedisConnectionException broken) {
            // Its last flush failed, and it is closed all the same.
        }
    }
}
