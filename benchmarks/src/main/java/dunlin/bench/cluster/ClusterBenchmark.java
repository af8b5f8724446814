package dunlin.bench.cluster;

import dunlin.bench.data.Table;
import dunlin.bench.harness.Benchmark;
import dunlin.bench.host.Scratch;
import dunlin.bench.measure.BenchFailure;
import java.io.IOException;
import java.nio.file.Path;
import picocli.CommandLine.Help.Visibility;
import picocli.CommandLine.Option;

/** A benchmark of three nodes on this machine. */
abstract class ClusterBenchmark extends Benchmark {
    @Option(
            names = "--jdbc-url",
            paramLabel = "URL",
            showDefaultValue = Visibility.NEVER,
            description = "A PostgreSQL database that holds no sets, and is left so. Default: one SQLite file.")
    String jdbcUrl = "";

    abstract void run(Cluster cluster, DatabaseMeter database, Table base, Table queries)
            throws IOException, InterruptedException;

    @Override
    protected final void run(Scratch scratch, Table base, Table queries) throws IOException, InterruptedException {
        if (!jdbcUrl.isEmpty() && !jdbcUrl.startsWith("jdbc:postgresql:")) {
            throw new BenchFailure("--jdbc-url must start with jdbc:postgresql:");
        }
        Path file = scratch.path("dunlin.db");
        Cluster cluster = Cluster.start(scratch, jdbcUrl.isEmpty() ? "jdbc:sqlite:" + file : jdbcUrl);
        report.line("Three nodes on %s", jdbcUrl.isEmpty() ? "one SQLite file" : "PostgreSQL");
        run(
                cluster,
                jdbcUrl.isEmpty() ? new DatabaseMeter.Sqlite(file) : new DatabaseMeter.Postgres(jdbcUrl),
                base,
                queries);
        cluster.stop();
    }
}
