package dunlin.bench.driver;

import dunlin.bench.data.Truth;
import dunlin.bench.data.Vectors;
import dunlin.bench.measure.Stopwatch;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * One server's set in the wire benchmark. An element is named by its row, and has the attribute {@code lot}: its row
 * modulo {@link #LOTS}. Requests are encoded before the clock starts.
 */
public record ServedSet(String server, Clients clients, String key, Vectors queries) {
    public static final int LOTS = 1000;

    /** Redis answers a search on a thread of its own unless it is told not to, and either way may be the faster. */
    public static final List<List<Object>> THREADINGS = List.of(List.of(), List.of("NOTHREAD"));

    private static final int PIPELINE = 1000;

    /** Fills the set afresh through one connection, and gives the adds a second until all are linked. */
    public double load(Vectors base) throws IOException, InterruptedException {
        try (RespClient client = clients.connect()) {
            client.call("DEL", key);
            Stopwatch watch = Stopwatch.start();
            for (int from = 0; from < base.size(); from += PIPELINE) {
                int to = Math.min(base.size(), from + PIPELINE);
                for (int row = from; row < to; row++) {
                    client.send("VADD", key, "FP32", base.row(row), row, "SETATTR", "{\"lot\":" + row % LOTS + "}");
                }
                for (int row = from; row < to; row++) {
                    client.receive();
                }
            }
            clients.awaitLinked(key, base.size());
            return base.size() / watch.seconds();
        }
    }

    public ServedSet withQueries(Vectors others) {
        return new ServedSet(server, clients, key, others);
    }

    /** A search for each query. */
    public List<byte[]> searches(List<Object> threading, Object... options) {
        return IntStream.range(0, queries.size())
                .mapToObj(query -> RespClient.encode(Stream.of(
                                List.<Object>of("VSIM", key, "FP32", queries.row(query), "COUNT", Truth.COUNT),
                                List.of(options),
                                threading)
                        .flatMap(List::stream)
                        .toArray()))
                .toList();
    }

    public List<int[]> answers(Object... options) throws InterruptedException {
        List<byte[]> searches = searches(List.of(), options);
        int[][] answers = new int[searches.size()][];
        clients.forEach(answers.length, (client, i) -> answers[i] = RespClient.rows(client.exchange(searches.get(i))));
        return List.of(answers);
    }

    public double rate(List<byte[]> searches, double seconds) throws InterruptedException {
        return clients.perSecond(
                clients::connect,
                new AtomicInteger(),
                seconds,
                (client, i) -> client.exchange(searches.get(i % searches.size())));
    }
}
