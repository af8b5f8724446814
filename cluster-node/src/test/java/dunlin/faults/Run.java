package dunlin.faults;

import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;

/** Plays rounds on one cluster until all have passed or one has a finding, and reports them. */
final class Run {
    private final Options options;
    private final Folder folder;
    private final PrintStream out;
    private final History history = new History();
    private final List<Finding> findings = new ArrayList<>();
    private final Map<Fault, List<Duration>> gaps = new EnumMap<>(Fault.class);
    private int exits;

    Run(Options options, Folder folder, PrintStream out) {
        this.options = options;
        this.folder = folder;
        this.out = out;
    }

    /** Tells whether there was no finding. */
    boolean play(List<Fault> kinds) throws IOException {
        long start = System.nanoTime();
        out.printf(
                "Seed %d, %d nodes, %d at once, failover in %d ms, logs in %s%n",
                options.seed, options.nodes, options.atOnce, options.failover().toMillis(), folder.path());
        Random random = new Random(options.seed);
        List<List<Fault>> schedule = Schedule.of(kinds, options.count, options.atOnce, random);
        try (var cluster = new Cluster(options, folder)) {
            prepare(cluster, !options.mixed);
            if (options.index != null) {
                Keys.LASTING.forEach(key -> JobKills.fillAndIndex(cluster, key, options.index));
            }
            describe(cluster);
            exits = Cluster.exitsOf(cluster.members());
            for (int i = 0; i < schedule.size() && findings.isEmpty(); i++) {
                playRound(cluster, i + 1, schedule.get(i), i + 1 == schedule.size(), new Random(random.nextLong()));
            }
        } catch (Finding.Fatal e) {
            findings.add(e.finding);
        }
        summarize(Duration.ofNanos(System.nanoTime() - start));
        if (findings.isEmpty()) {
            folder.deleteData();
        } else {
            reportFindings();
        }
        return findings.isEmpty();
    }

    private void describe(Cluster cluster) {
        List<Member> members = cluster.members();
        out.println("Kernels: " + members.get(members.size() > 1 ? 1 : 0).kernels() + ". Database: "
                + cluster.database().url());
        if (options.mixed) {
            out.println("The release runs on "
                    + members.stream()
                            .filter(member -> member.runs(options.releasedLauncher()))
                            .toList());
        }
    }

    static void prepare(Cluster cluster, boolean withText) {
        var convergence = new Convergence(cluster);
        Wait.forSuccess("the cluster to form", convergence::requireWhole);
        var api = new Api(cluster.members().getFirst());
        // Otherwise the owner that a fault is aimed at might have handed its set on by then.
        Wait.forSuccess("the settings", () -> api.control("PATCH", "/settings", "{'rebalance': false}"));
        for (String key : Keys.LASTING) {
            Wait.forSuccess(
                    "the creation of " + key,
                    () -> api.create(key, Keys.replicasOf(key, cluster.members().size()), withText));
        }
        Wait.forSuccess("the first replicas", () -> Keys.LASTING.forEach(convergence::requireEqualCopies));
    }

    private void playRound(Cluster cluster, int number, List<Fault> faults, boolean isLast, Random random) {
        long start = System.nanoTime();
        History.Totals before = history.totals();
        String title = faults.stream().map(Fault::toString).collect(Collectors.joining(" + "));
        Round.Result result = new Round(number, !options.mixed, cluster, history, folder.timeline(), random)
                .play(title, scene -> Overlap.inject(faults, scene), options.failover(), isLast);
        findings.addAll(result.findings());
        faults.forEach(
                fault -> gaps.computeIfAbsent(fault, _ -> new ArrayList<>()).add(result.gap()));
        int exitsNow = Cluster.exitsOf(cluster.members());
        out.printf(
                "%3d %-26s %-6s %6s, write gap %6s, %d exits, %s; %s%n",
                number,
                title,
                findings.isEmpty() ? "ok" : "FAILED",
                seconds(Duration.ofNanos(System.nanoTime() - start)),
                seconds(result.gap()),
                exitsNow - exits,
                history.totals().since(before),
                result.detail());
        exits = exitsNow;
    }

    private void summarize(Duration time) {
        out.printf("%n%-26s %6s  %s%n", "Kind", "Faults", "Write gap: median, longest");
        gaps.forEach((fault, each) -> {
            List<Duration> sorted = each.stream().sorted().toList();
            out.printf(
                    "%-26s %6d  %s, %s%n",
                    fault, each.size(), seconds(sorted.get(sorted.size() / 2)), seconds(sorted.getLast()));
        });
        int faults = gaps.values().stream().mapToInt(List::size).sum();
        out.printf(
                "%n%d faults in %s, with seed %d. Nodes exited by themselves %d times.%n",
                faults, seconds(time), options.seed, exits);
        out.printf("Checked %s.%n", history.totals());
        history.counts().forEach((checks, count) -> out.printf("Checked %d %s.%n", count, checks));
        out.printf(
                "%d violations, %d divergences, %d stalls, %d errors.%n",
                count(Finding.Kind.VIOLATION),
                count(Finding.Kind.DIVERGENCE),
                count(Finding.Kind.STALL),
                count(Finding.Kind.ERROR));
    }

    private void reportFindings() throws IOException {
        List<String> lines = new ArrayList<>();
        for (Finding finding : findings) {
            String headline = finding.kind() + ": " + finding.summary();
            out.println(headline);
            lines.add(headline);
            lines.addAll(finding.evidence());
            lines.add("");
        }
        Files.write(folder.findings(), lines);
        out.println("The histories are in " + folder.findings() + ", beside the logs and the data.");
    }

    private long count(Finding.Kind kind) {
        return findings.stream().filter(finding -> finding.kind() == kind).count();
    }

    private static String seconds(Duration time) {
        return String.format(Locale.ROOT, "%.1f s", time.toMillis() / 1000.0);
    }
}
