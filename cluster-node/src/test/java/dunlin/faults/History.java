package dunlin.faults;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;

/** All that the clients of a run have seen, by element. Any thread may call. */
final class History {
    private final Map<Element, Seen> elements = new LinkedHashMap<>();
    private final List<Operation> acknowledged = new ArrayList<>();
    private final List<String> strangeErrors = new ArrayList<>();
    private final List<String> violations = new ArrayList<>();
    private final Map<String, Integer> counts = new TreeMap<>();
    private Totals totals = new Totals(0, 0, 0);

    /** Of all operations, those that were refused and the writes of unknown outcome. */
    record Totals(long operations, long refused, long unknown) {
        Totals since(Totals earlier) {
            return new Totals(operations - earlier.operations, refused - earlier.refused, unknown - earlier.unknown);
        }

        @Override
        public String toString() {
            return "%d operations, %d refused, %d unknown".formatted(operations, refused, unknown);
        }
    }

    private record Seen(List<Operation> operations, List<Operation> replicaReads) {}

    synchronized void add(Operation operation, boolean readOnly) {
        Element element = operation.command().element();
        if (readOnly) {
            seen(element).replicaReads().add(operation);
        } else if (operation.verb() == Verb.DEL) {
            Element.allOf(element.key(), element.round())
                    .forEach(each -> seen(each).operations().add(operation));
        } else {
            seen(element).operations().add(operation);
        }
        if (operation.isAcknowledgedWrite()) {
            acknowledged.add(operation);
        }
        boolean unknown = operation.verb().writes() && operation.outcome() instanceof Outcome.Unknown;
        totals = new Totals(
                totals.operations() + 1,
                totals.refused() + (operation.outcome() instanceof Outcome.Failed ? 1 : 0),
                totals.unknown() + (unknown ? 1 : 0));
    }

    /** Notes an error reply that no fault excuses. */
    synchronized void addStrangeError(String description) {
        strangeErrors.add(description);
    }

    /** Notes a wrong answer, for a client that checks its own. */
    synchronized void addViolation(String description) {
        violations.add(Timeline.clock(System.nanoTime()) + " " + description);
    }

    /** Counts a check that such a client has made, to show that faults did not cut all of them short. */
    synchronized void count(String checks) {
        counts.merge(checks, 1, Integer::sum);
    }

    synchronized Map<String, Integer> counts() {
        return new TreeMap<>(counts);
    }

    /** The operations that began after an instant. */
    synchronized List<Operation> since(long instant) {
        return elements.values().stream()
                .flatMap(seen -> Stream.concat(seen.operations().stream(), seen.replicaReads().stream()))
                .filter(operation -> operation.start() > instant)
                .toList();
    }

    synchronized Totals totals() {
        return totals;
    }

    /** The writes that were both sent and acknowledged after an instant, newest first. */
    synchronized List<Operation> acknowledgedSince(long instant) {
        return acknowledged.reversed().stream()
                .takeWhile(write -> write.end() > instant)
                .filter(write -> write.start() > instant)
                .toList();
    }

    synchronized List<Element> elementsSince(int round) {
        return elements.keySet().stream()
                .filter(element -> element.round() >= round)
                .toList();
    }

    /** No command may be in flight, since a read may have seen a write that is not recorded yet. */
    synchronized List<Finding> check(List<Element> chosen) {
        List<Finding> findings = new ArrayList<>();
        for (Element element : chosen) {
            Seen seen = seen(element);
            Linearizability.firstViolation(seen.operations())
                    .map(operation -> violation(element + " is not linearizable", operation, seen))
                    .or(() -> checkReplicaReads(element, seen))
                    .ifPresent(findings::add);
        }
        violations.forEach(violation -> findings.add(new Finding(Finding.Kind.VIOLATION, violation)));
        if (!strangeErrors.isEmpty()) {
            findings.add(new Finding(Finding.Kind.ERROR, strangeErrors.getFirst(), List.copyOf(strangeErrors)));
        }
        return findings;
    }

    private static Optional<Finding> checkReplicaReads(Element element, Seen seen) {
        return ReplicaReads.firstViolation(seen.replicaReads(), seen.operations())
                .map(read -> violation(element + " had an unwritten or too old value on a replica", read, seen));
    }

    private static Finding violation(String claim, Operation culprit, Seen seen) {
        List<String> lines = Stream.concat(seen.operations().stream(), seen.replicaReads().stream())
                .sorted(Comparator.comparingLong(Operation::start))
                .map(operation -> (operation.equals(culprit) ? ">> " : "   ") + operation)
                .toList();
        return new Finding(Finding.Kind.VIOLATION, claim + ": " + culprit, lines);
    }

    private Seen seen(Element element) {
        return elements.computeIfAbsent(element, _ -> new Seen(new ArrayList<>(), new ArrayList<>()));
    }
}
