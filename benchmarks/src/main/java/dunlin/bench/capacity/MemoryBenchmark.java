package dunlin.bench.capacity;

import dunlin.bench.data.Table;
import dunlin.bench.data.Vectors;
import dunlin.bench.driver.Clients;
import dunlin.bench.driver.Node;
import dunlin.bench.driver.Peer;
import dunlin.bench.driver.RespClient;
import dunlin.bench.harness.Benchmark;
import dunlin.bench.host.Scratch;
import dunlin.bench.measure.BenchFailure;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicInteger;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "memory",
        description = {
            "Compares the RAM per element that cannot be evicted with that of Redis's Q8.",
            "For Q8 and for BIN, a node with a pinned and pre-touched heap is warmed up on a set that it keeps, then loads and"
                    + " searches the measured set. Its figure is the growth of its anonymous memory (RssAnon, with shared and"
                    + " swapped memory) plus that of its live heap. Redis's is the growth of used_memory for the same vectors."
        })
public final class MemoryBenchmark extends Benchmark {
    private static final Node.Launch LAUNCH = Node.Launch.jvm("-Xms512m -Xmx512m -XX:+AlwaysPreTouch");

    @Option(names = "--peer", required = true, paramLabel = "HOST:PORT", description = Peer.FLAG_HELP)
    String peer = "";

    @Option(names = "--size", paramLabel = "N", description = "Vectors to load.")
    int size = 100_000;

    private record Reading(long anonymous, long heap, long reported) {}

    @Override
    protected void run(Scratch scratch, Table base, Table queries) throws IOException, InterruptedException {
        Vectors vectors = first(size, base);
        double redis = peerBytes(scratch, vectors);
        double q8 = nodeBytes(scratch, vectors, queries, "Q8");
        double bin = nodeBytes(scratch, vectors, queries, "BIN");
        report.atMost("RAM per element with Q8, over Redis Q8's", q8 / redis, 0.65);
        report.atMost("RAM per element with BIN, over Redis Q8's", bin / redis, 0.3);
    }

    private double peerBytes(Scratch scratch, Vectors vectors) throws IOException, InterruptedException {
        Clients clients = Peer.at(peer, connections);
        try (RespClient client = clients.connect()) {
            String version = client.info("server", "redis_version");
            long before = client.usedMemory();
            clients.load(Peer.borrowKey(clients, scratch), vectors, "Q8");
            // Lets Redis free the buffers of the connections that have just closed.
            Thread.sleep(Duration.ofSeconds(1));
            double bytes = (client.usedMemory() - before) / (double) size;
            if (bytes <= 0) {
                throw new BenchFailure("the peer's used_memory did not grow; is something else using it?");
            }
            report.line("Redis %s, Q8: %,.0f bytes per element", version, bytes);
            return bytes;
        }
    }

    private double nodeBytes(Scratch scratch, Vectors vectors, Table queries, String quantization)
            throws IOException, InterruptedException {
        Path data = scratch.path("data");
        Node node = Node.start(scratch, data, LAUNCH);
        // The first set stays, so that the second cannot reuse memory that it freed.
        Reading before = loadAndRead(node, "warm-up", vectors.slice(0, Math.ceilDiv(size, 2)), queries, quantization);
        Reading after = loadAndRead(node, "memory", vectors, queries, quantization);
        node.kill();
        Scratch.delete(data);
        double anonymous = (after.anonymous() - before.anonymous()) / (double) size;
        double heap = Math.max(0, after.heap() - before.heap()) / (double) size;
        report.line(
                "Dunlin, %s: %,.0f bytes per element (%,.0f anonymous, %,.0f live heap); the node itself reports %,.0f",
                quantization,
                anonymous + heap,
                anonymous,
                heap,
                (after.reported() - before.reported()) / (double) size);
        return anonymous + heap;
    }

    private Reading loadAndRead(Node node, String key, Vectors vectors, Table queries, String quantization)
            throws IOException, InterruptedException {
        Clients clients = node.clients(connections);
        clients.load(key, vectors, quantization);
        clients.queriesPerSecond(key, queries, new AtomicInteger(), 100, 3);
        // Time for the checkpoint of an idle set, and for the JVM to give back its compiler's memory.
        Thread.sleep(Duration.ofSeconds(12));
        try (RespClient client = clients.connect()) {
            long heap = node.use().liveHeapBytes();
            return new Reading(node.use().anonymousBytes(), heap, client.usedMemory());
        }
    }
}
