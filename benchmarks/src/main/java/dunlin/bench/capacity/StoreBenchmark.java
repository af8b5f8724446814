package dunlin.bench.capacity;

import dunlin.bench.data.Table;
import dunlin.bench.driver.Clients;
import dunlin.bench.driver.Node;
import dunlin.bench.harness.Benchmark;
import dunlin.bench.host.Scratch;
import dunlin.bench.measure.Peaks;
import java.io.IOException;
import java.time.Duration;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
        name = "store",
        description = {
            "Measures the size and the log of PostgreSQL, with checkpoints in an object store.",
            "It loads a set, and waits until the journal is empty and the database has not shrunk for 20 s. The log counts from the"
                    + " first add until then. It then overwrites half of the set, and waits in the same way."
        })
public final class StoreBenchmark extends Benchmark {
    private static final String KEY = "store";
    private static final int LEVEL_SECONDS = 20;
    private static final double LOG_GOAL = 1900.0 / 1536;

    @Mixin
    StoredNode stored = new StoredNode();

    @Override
    protected void run(Scratch scratch, Table base, Table queries) throws IOException, InterruptedException {
        Node node = stored.start(scratch, "data", "");
        Clients clients = node.clients(connections);
        long before = stored.loggedBytes();
        measure(
                "the load",
                base,
                () -> report.line("Loaded at %,.0f adds/s", base.size() / clients.load(KEY, base, "Q8")));
        int vectorBytes = base.dimensions() * Float.BYTES;
        report.atMost(
                "bytes logged for a vector of " + vectorBytes,
                (double) (stored.loggedBytes() - before) / base.size(),
                Math.rint(LOG_GOAL * vectorBytes));
        measure("the overwrites", base, () -> clients.put(KEY, base.slice(1, base.size() / 2), "Q8", row -> 2 * row));
        node.stop();
    }

    private void measure(String name, Table base, Peaks.Work work) throws IOException, InterruptedException {
        double raw = (double) base.rawBytes();
        long peak = Peaks.during(Duration.ofMillis(500), () -> new long[] {stored.databaseBytes()}, work)[0];
        report.line("During %s, the database peaks at %.2f of the raw vectors", name, peak / raw);
        stored.awaitEmptyJournal();
        long least = Long.MAX_VALUE;
        for (int level = 0; level < LEVEL_SECONDS; level++) {
            Thread.sleep(Duration.ofSeconds(1));
            long now = stored.databaseBytes();
            level = now < least ? 0 : level;
            least = Math.min(least, now);
        }
        report.below("the database after " + name + ", over the raw vectors", stored.databaseBytes() / raw, 0.1);
    }
}
