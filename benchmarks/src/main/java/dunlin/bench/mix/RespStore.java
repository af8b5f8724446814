package dunlin.bench.mix;

import dunlin.bench.driver.Clients;
import dunlin.bench.driver.RespClient;
import dunlin.bench.measure.Wait;
import java.io.IOException;

/** A vector set with the default options. */
record RespStore(String name, Catalogue catalogue, Clients clients, String key) implements Store {
    private static final int PIPELINE = 1000;

    @Override
    public void load() throws IOException, InterruptedException {
        try (RespClient client = clients.connect()) {
            for (int from = 0; from < catalogue.size(); from += PIPELINE) {
                int to = Math.min(catalogue.size(), from + PIPELINE);
                for (int row = from; row < to; row++) {
                    client.send(add(row, catalogue.row(row)));
                }
                for (int row = from; row < to; row++) {
                    client.receive();
                }
            }
        }
        clients.awaitLinked(key, catalogue.size());
    }

    @Override
    public void settle() throws IOException, InterruptedException {
        try (RespClient client = clients.connect()) {
            Wait.until(name + " has linked its elements", () -> client.pending(key) == 0);
        }
    }

    @Override
    public Session connect() throws IOException {
        RespClient client = clients.connect();
        return new Session() {
            @Override
            public void put(int row, float[] vector) throws IOException {
                client.call(add(row, vector));
            }

            @Override
            public void remove(int row) throws IOException {
                client.call("VREM", key, row);
            }

            @Override
            public int[] search(float[] query, Condition condition) throws IOException {
                return RespClient.rows(
                        switch (condition) {
                            case Condition.None _ -> client.call("VSIM", key, "FP32", query);
                            case Condition.Tenant(String tenant) ->
                                client.call("VSIM", key, "FP32", query, "FILTER", ".tenant == \"" + tenant + "\"");
                            case Condition.Cheaper(int than) ->
                                client.call("VSIM", key, "FP32", query, "FILTER", ".price < " + than);
                        });
            }

            @Override
            public void close() throws IOException {
                client.close();
            }
        };
    }

    private Object[] add(int row, float[] vector) {
        String attributes = "{\"tenant\":\"" + Catalogue.tenant(row) + "\",\"price\":" + Catalogue.price(row) + "}";
        return new Object[] {"VADD", key, "FP32", vector, row, "SETATTR", attributes};
    }
}
