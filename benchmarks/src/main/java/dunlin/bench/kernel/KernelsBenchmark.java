package dunlin.bench.kernel;

import dunlin.bench.host.Machine;
import dunlin.bench.measure.Report;
import dunlin.diskann.kernel.Kernels;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.VerboseMode;
import picocli.CommandLine.Command;

@Command(
        name = "kernels",
        description = "Times each kernel with JMH beside its counterpart in Lucene, on vectors that are in the cache.")
public final class KernelsBenchmark implements Callable<Integer> {
    private static final String PEER = "Lucene";

    @Override
    public Integer call() throws RunnerException {
        var report = new Report();
        report.line("%s; %s", Machine.describe(), Kernels.BEST.description());
        var options = new OptionsBuilder()
                .include(KernelTimes.class.getName())
                .verbosity(VerboseMode.SILENT)
                .shouldFailOnError(true)
                .build();
        Map<String, Double> nanos = new TreeMap<>();
        for (RunResult result : new Runner(options).run()) {
            nanos.put(
                    result.getParams().getParam("dimensions") + " dimensions, "
                            + result.getPrimaryResult().getLabel(),
                    result.getPrimaryResult().getStatistics().getPercentile(50));
        }
        nanos.forEach((kernel, ours) -> {
            Double theirs = nanos.get(kernel + PEER);
            if (theirs != null) {
                report.line("%s: %.1f ns, %s %.1f ns: %.2f times as fast", kernel, ours, PEER, theirs, theirs / ours);
            }
        });
        return 0;
    }
}
