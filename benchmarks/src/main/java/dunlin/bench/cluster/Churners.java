package dunlin.bench.cluster;

import dunlin.bench.data.Vectors;
import dunlin.bench.driver.Clients;
import dunlin.bench.driver.RespClient;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** A {@link Churn} of one set on every node. */
record Churners(String key, int rows, List<Churn> churns, List<Caller> callers) {
    static Churners start(Cluster cluster, String key, Vectors rows, Duration pause) {
        List<Churn> churns = new ArrayList<>();
        List<Caller> callers = new ArrayList<>();
        for (String name : Cluster.NAMES) {
            churns.add(new Churn(key, rows, churns.size(), Cluster.NAMES.size()));
            callers.add(Caller.start(cluster.node(name), pause, churns.getLast()));
        }
        return new Churners(key, rows.size(), churns, callers);
    }

    Caller.Score stop() throws InterruptedException {
        return Caller.stop(callers);
    }

    /** Once they have stopped: waits until the set is linked, checks its size, and counts the elements that are not as they were left. */
    long wrong(Clients clients) throws IOException, InterruptedException {
        clients.awaitLinked(
                key, rows + (int) churns.stream().mapToLong(Churn::growth).sum());
        try (RespClient client = clients.connect()) {
            long wrong = 0;
            for (Churn churn : churns) {
                wrong += churn.wrong(client);
            }
            return wrong;
        }
    }
}
