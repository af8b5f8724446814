package dunlin.bench.cluster;

import dunlin.bench.driver.Clients;
import dunlin.bench.driver.Node;
import dunlin.bench.measure.Stopwatch;

/** Sets of one short vector each, which give a cluster as many slots and replicas to look after as many tenants would. */
record SmallSets(int count) {
    private static final int CONNECTIONS = 10;

    /** Writes to each of the first sets, a thousand at a time, and gives the seconds until all are acknowledged. */
    double write(Node node, int most) throws InterruptedException {
        int sets = Math.min(count, most);
        Stopwatch watch = Stopwatch.start();
        node.clients(CONNECTIONS).forEach(Math.ceilDiv(sets, Clients.PIPELINE), (client, batch) -> {
            int from = batch * Clients.PIPELINE;
            int to = Math.min(sets, from + Clients.PIPELINE);
            for (int set = from; set < to; set++) {
                client.send("VADD", Cluster.PREFIX + "small-" + set, "VALUES", 2, 1, System.nanoTime() % 1000, "only");
            }
            for (int set = from; set < to; set++) {
                client.receive();
            }
        });
        return watch.seconds();
    }
}
