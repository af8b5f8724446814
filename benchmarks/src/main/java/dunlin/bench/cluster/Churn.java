package dunlin.bench.cluster;

import dunlin.bench.data.Vectors;
import dunlin.bench.driver.Clients;
import dunlin.bench.driver.RespClient;
import dunlin.bench.measure.BenchFailure;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;

/**
 * Adds, updates and removes in one set, and knows what that must leave. A row that it removes comes back in the same step,
 * and the vectors that it adds point away from the data, so the true neighbours of a query stay the same.
 */
final class Churn implements Clients.Step<RespClient> {
    private final String key;
    private final Vectors rows;
    private final int lane;
    private final int lanes;
    private final SplittableRandom random;

    /** The attributes of each name that it has written. Empty for one that it has removed. */
    private final Map<Integer, Optional<String>> expected = new HashMap<>();

    /** Several share a set by lane: each keeps to the names that leave its remainder. */
    Churn(String key, Vectors rows, int lane, int lanes) {
        this.key = key;
        this.rows = rows;
        this.lane = lane;
        this.lanes = lanes;
        random = new SplittableRandom(lane);
    }

    @Override
    public void run(RespClient client, int index) throws IOException {
        int row = random.nextInt(rows.size() / lanes) * lanes + lane;
        String attributes = "{\"step\":" + index + "}";
        int added = rows.size() + index / 4 * lanes + lane;
        switch (index % 4) {
            case 0 -> put(client, added, opposite(rows.row(row)), attributes, 1);
            case 1 -> put(client, row, rows.row(row), attributes, 0);
            case 2 -> {
                client.send("VREM", key, row);
                client.send("VADD", key, "FP32", rows.row(row), row, "SETATTR", attributes);
                require(client.receive(), 1);
                require(client.receive(), 1);
                expected.put(row, Optional.of(attributes));
            }
            default -> {
                if (random.nextBoolean()) {
                    require(client.call("VREM", key, added), 1);
                    expected.put(added, Optional.empty());
                }
            }
        }
    }

    /** By how many elements it has grown the set. */
    long growth() {
        return expected.entrySet().stream()
                .filter(entry ->
                        entry.getKey() >= rows.size() && entry.getValue().isPresent())
                .count();
    }

    /** The names that are not as it left them. */
    long wrong(RespClient client) throws IOException {
        long wrong = 0;
        for (Map.Entry<Integer, Optional<String>> entry : expected.entrySet()) {
            Object found = client.call("VGETATTR", key, entry.getKey());
            wrong += found.equals(entry.getValue().map(Object.class::cast).orElse(List.of())) ? 0 : 1;
        }
        return wrong;
    }

    private void put(RespClient client, int name, float[] vector, String attributes, long created) throws IOException {
        require(client.call("VADD", key, "FP32", vector, name, "SETATTR", attributes), created);
        expected.put(name, Optional.of(attributes));
    }

    private static void require(Object reply, long wanted) {
        if (!reply.equals(wanted)) {
            throw new BenchFailure("a write was answered with " + reply + ", not " + wanted);
        }
    }

    private static float[] opposite(float[] vector) {
        float[] opposite = new float[vector.length];
        for (int i = 0; i < vector.length; i++) {
            opposite[i] = -vector[i];
        }
        return opposite;
    }
}
