package dunlin.faults;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.Stream;

/** One fault from a whole, quiet cluster to a whole, quiet cluster, and the checks of what happened between. */
final class Round {
    /** A lost write may show only after later checkpoints and takeovers, so earlier rounds are read again. */
    private static final int ROUNDS_READ_AGAIN = 4;

    /** No fault lasts half as many failovers, so a longer gap in writes is the cluster's own doing. */
    private static final int FAILOVERS_IN_A_STALL = 15;

    private final Cluster cluster;
    private final History history;
    private final Timeline timeline;
    private final Random random;
    private final Keys keys;

    /** {@code gap} is the longest time for which no write to the target was acknowledged. */
    record Result(String detail, Duration gap, List<Finding> findings) {}

    Round(int number, boolean allNodesNew, Cluster cluster, History history, Timeline timeline, Random random) {
        this.cluster = cluster;
        this.history = history;
        this.timeline = timeline;
        this.random = random;
        keys = new Keys(number, Workload.pick(Keys.LASTING, random), allNodesNew);
    }

    Result play(String title, Function<Scene, String> fault, Duration failover, boolean isLast) {
        timeline.note("round " + keys.round() + ": " + title + " at " + keys.target());
        int oldest = isLast ? 0 : keys.round() - ROUNDS_READ_AGAIN;
        long start = System.nanoTime();
        List<Finding> findings = new ArrayList<>();
        String detail = "";
        try {
            detail = underLoad(fault, failover);
            settle(history.elementsSince(oldest));
        } catch (Finding.Fatal e) {
            findings.add(e.finding);
        } catch (Wait.NotYet e) {
            findings.add(new Finding(e.ifItLasts, String.valueOf(e.getMessage())));
        }
        findings.addAll(history.check(history.elementsSince(oldest)));
        cluster.members().forEach(member -> findings.addAll(member.takeFindings()));
        Duration gap = longestGap(start);
        if (gap.compareTo(failover.multipliedBy(FAILOVERS_IN_A_STALL)) > 0) {
            findings.add(new Finding(
                    Finding.Kind.STALL, "no write to " + keys.target() + " for " + gap.toSeconds() + " seconds"));
        }
        return new Result(detail, gap, findings);
    }

    private String underLoad(Function<Scene, String> fault, Duration failover) {
        try (var workload = new Workload(cluster.members(), keys, history, random)) {
            try {
                var scene = new Scene(cluster, keys, workload, history, random, failover, null);
                Wait.until("the first writes", scene.writesFromNow(random.nextInt(15, 50)));
                String detail = fault.apply(scene);
                timeline.note("the fault is over: " + detail);
                scene.awaitWhole();
                timeline.note("the cluster is whole");
                Wait.until("writes after the fault", scene.writesFromNow(20));
                return detail;
            } catch (Finding.Fatal e) {
                cluster.members().forEach(Member::dumpThreads);
                throw e;
            }
        }
    }

    private void settle(List<Element> elements) {
        timeline.note("the clients have stopped");
        List<Command> reads = elements.stream()
                .flatMap(element -> Stream.of(Keys.command(Verb.VEMB, element), Keys.command(Verb.VGETATTR, element)))
                .toList();
        Member through = Workload.pick(cluster.members(), random);
        try (var client = new Client("final", through, false, history)) {
            for (int from = 0; from < reads.size(); from += 256) {
                List<Command> some = reads.subList(from, Math.min(reads.size(), from + 256));
                Wait.until("the final reads through " + through, () -> client.call(some));
            }
            List<String> used = history.elementsSince(keys.round()).stream()
                    .map(Element::key)
                    .distinct()
                    .toList();
            var convergence = new Convergence(cluster);
            Wait.forSuccess("equal copies", () -> {
                convergence.requireWhole();
                Stream.concat(Keys.LASTING.stream(), used.stream()).distinct().forEach(convergence::requireEqualCopies);
            });
            timeline.note("the copies are equal");
            // The next rounds' final reads show whether these stay deleted.
            used.stream()
                    .filter(key -> !Keys.LASTING.contains(key))
                    .map(key ->
                            List.of(Keys.command(Verb.DEL, keys.elementsOf(key).getFirst())))
                    .forEach(delete -> Wait.until("a delete through " + through, () -> client.call(delete)));
        }
    }

    private Duration longestGap(long start) {
        long[] ends = history.acknowledgedSince(start).stream()
                .filter(write -> write.command().element().key().equals(keys.target()))
                .mapToLong(Operation::end)
                .sorted()
                .toArray();
        long longest = 0;
        for (int i = 1; i < ends.length; i++) {
            longest = Math.max(longest, ends[i] - ends[i - 1]);
        }
        return Duration.ofNanos(longest);
    }
}
