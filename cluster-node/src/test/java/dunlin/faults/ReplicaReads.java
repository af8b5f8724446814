package dunlin.faults;

import java.time.Duration;
import java.util.List;
import java.util.Optional;

/** What READONLY promises: a value that was really written to the element, and not replaced long ago. */
final class ReplicaReads {
    private static final Duration STALEST = Duration.ofSeconds(5);

    private ReplicaReads() {}

    /** The first of the reads that the writes in the element's history do not explain. */
    static Optional<Operation> firstViolation(List<Operation> reads, List<Operation> history) {
        return reads.stream()
                .filter(read -> read.valueRead() != 0)
                .filter(read -> history.stream()
                        .noneMatch(write -> isSource(write, read) && !wasLongReplaced(write, read, history)))
                .findFirst();
    }

    private static boolean isSource(Operation write, Operation read) {
        return write.command().value() == read.valueRead()
                && write.verb().storesValue()
                && replaces(write, read)
                && write.start() <= read.end()
                && !(write.outcome() instanceof Outcome.Failed);
    }

    private static boolean wasLongReplaced(Operation write, Operation read, List<Operation> history) {
        return write.isAcknowledgedWrite()
                && history.stream()
                        .anyMatch(later -> later.isAcknowledgedWrite()
                                && replaces(later, read)
                                && later.start() > write.end()
                                && later.end() < read.start() - STALEST.toNanos());
    }

    private static boolean replaces(Operation write, Operation read) {
        return write.verb() != Verb.VSETATTR || read.verb() == Verb.VGETATTR;
    }
}
