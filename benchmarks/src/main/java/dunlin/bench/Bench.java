package dunlin.bench;

import dunlin.bench.capacity.CappedBenchmark;
import dunlin.bench.capacity.DiskBenchmark;
import dunlin.bench.capacity.LargeBenchmark;
import dunlin.bench.capacity.MemoryBenchmark;
import dunlin.bench.capacity.RecoveryBenchmark;
import dunlin.bench.capacity.ScaleBenchmark;
import dunlin.bench.capacity.SetsBenchmark;
import dunlin.bench.capacity.StoreBenchmark;
import dunlin.bench.cluster.FailoverBenchmark;
import dunlin.bench.cluster.MoveBenchmark;
import dunlin.bench.cluster.PartitionsBenchmark;
import dunlin.bench.cluster.RebuildBenchmark;
import dunlin.bench.cluster.ReplicationBenchmark;
import dunlin.bench.corpus.ChunksMaker;
import dunlin.bench.corpus.EmbedCommand;
import dunlin.bench.corpus.WordNetMaker;
import dunlin.bench.engine.EnginesBenchmark;
import dunlin.bench.engine.KindsBenchmark;
import dunlin.bench.kernel.KernelsBenchmark;
import dunlin.bench.measure.BenchFailure;
import dunlin.bench.mix.MixBenchmark;
import dunlin.bench.text.RelevanceBenchmark;
import dunlin.bench.text.TextBenchmark;
import dunlin.bench.wire.ImportBenchmark;
import dunlin.bench.wire.RecallBenchmark;
import dunlin.bench.wire.WireBenchmark;
import java.util.logging.Level;
import java.util.logging.Logger;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.ScopeType;

/** The entry point of {@code ./dunlin bench}. */
@Command(
        name = "dunlin bench",
        description = "Runs a benchmark on nodes or indexes of its own. Needs Linux.",
        footer = {"", "Exit status: 0 if every goal is met, 1 on a failure, 2 on bad usage, 3 if a goal is missed."},
        subcommands = {
            EnginesBenchmark.class,
            KindsBenchmark.class,
            WireBenchmark.class,
            MixBenchmark.class,
            RecallBenchmark.class,
            KernelsBenchmark.class,
            TextBenchmark.class,
            RelevanceBenchmark.class,
            EmbedCommand.class,
            WordNetMaker.class,
            ChunksMaker.class,
            RecoveryBenchmark.class,
            ScaleBenchmark.class,
            MemoryBenchmark.class,
            CappedBenchmark.class,
            SetsBenchmark.class,
            DiskBenchmark.class,
            StoreBenchmark.class,
            LargeBenchmark.class,
            FailoverBenchmark.class,
            ReplicationBenchmark.class,
            MoveBenchmark.class,
            RebuildBenchmark.class,
            PartitionsBenchmark.class,
            ImportBenchmark.class
        })
public final class Bench {
    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            scope = ScopeType.INHERIT,
            description = "Shows this help.")
    boolean help;

    private Bench() {}

    public static void main(String[] arguments) {
        // JVector and Lucene would write their start-up notes between the figures.
        Logger.getLogger("").setLevel(Level.WARNING);
        System.exit(new CommandLine(new Bench())
                .registerConverter(int.class, Bench::positive)
                .setExpandAtFiles(false)
                .setUsageHelpWidth(100)
                .setExecutionExceptionHandler((problem, command, _) -> {
                    command.getErr()
                            .println("dunlin: " + (problem instanceof BenchFailure ? problem.getMessage() : problem));
                    return 1;
                })
                .execute(arguments));
    }

    private static int positive(String text) {
        if (!text.matches("[1-9][0-9]{0,8}")) {
            throw new CommandLine.TypeConversionException("'" + text + "' is not a whole number from 1 to 999999999");
        }
        return Integer.parseInt(text);
    }
}
