package dunlin.bench.harness;

import dunlin.bench.data.DataSource;
import dunlin.bench.data.Table;
import dunlin.bench.data.Vectors;
import dunlin.bench.host.Machine;
import dunlin.bench.host.Scratch;
import dunlin.bench.measure.BenchFailure;
import dunlin.bench.measure.Report;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import picocli.CommandLine.ArgGroup;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** What every benchmark has: vectors, a scratch folder and a report. */
@Command(showDefaultValues = true, sortOptions = false, abbreviateSynopsis = true)
public abstract class Benchmark implements Callable<Integer> {
    private static final int GOAL_MISSED = 3;

    @ArgGroup(multiplicity = "1")
    protected DataSource source = new DataSource();

    @Option(
            names = "--dir",
            paramLabel = "DIR",
            description = "Where to make the scratch folder. It should be on a real disk.")
    Path folder = Path.of(".");

    @Option(names = "--connections", paramLabel = "N", description = "Connections that load and search at once.")
    protected int connections = 8;

    protected final Report report = new Report();

    protected abstract void run(Scratch scratch, Table base, Table queries) throws IOException, InterruptedException;

    @Override
    public Integer call() throws IOException, InterruptedException {
        if (!Files.exists(Path.of("/proc/self/status"))) {
            throw new BenchFailure("the benchmarks need Linux, since they read /proc");
        }
        Table base = source.base();
        Table queries = source.queries();
        if (base.dimensions() != queries.dimensions()) {
            throw new BenchFailure(source.baseFile() + " has " + base.dimensions() + " dimensions, but "
                    + source.queriesFile() + " has " + queries.dimensions());
        }
        try (Scratch scratch = new Scratch(folder)) {
            report.line(
                    "The files have %,d base vectors and %,d queries of %d dimensions; cosine; %d connections; %s, shared with the client",
                    base.size(), queries.size(), base.dimensions(), connections, Machine.describe());
            run(scratch, base, queries);
        }
        return report.finish() ? 0 : GOAL_MISSED;
    }

    /** The first rows of the base file. */
    protected Vectors first(int size, Table base) {
        if (size > base.size()) {
            throw new BenchFailure(source.baseFile() + " has " + base.size() + " vectors, fewer than --size " + size);
        }
        return base.slice(0, size);
    }
}
