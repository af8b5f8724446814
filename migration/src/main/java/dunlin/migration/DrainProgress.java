package dunlin.migration;

import static java.util.Objects.requireNonNull;

import dunlin.persistence.jdbc.Move;
import dunlin.persistence.jdbc.SagaState;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.LongFunction;
import java.util.function.LongSupplier;
import java.util.stream.Collectors;

/** Follows the attempts to move a node's slots away, and tells why they get nowhere. For one thread. */
final class DrainProgress {
    /** How long it may take for any migration to enter a step, copy a byte or get closer to its source. */
    static final Duration STANDSTILL = Duration.ofMinutes(1);

    /** One abort may be an operator's, or a passing fault. */
    private static final int ABORTS_THAT_COUNT = 2;

    private final LongSupplier nanos;
    private final Map<Attempt, String> failures = new HashMap<>();
    private final Map<Attempt, Integer> aborts = new HashMap<>();

    /** The migrations under way, each as it was when it last got further. */
    private final Map<Long, Move> furthest = new HashMap<>();

    private long advancedAt;

    private record Attempt(int slot, String target) {}

    DrainProgress(LongSupplier nanos) {
        this.nanos = nanos;
        advancedAt = nanos.getAsLong();
    }

    void refused(int slot, String target, String reason) {
        failures.put(new Attempt(slot, target), reason);
    }

    void queued(Move move) {
        Attempt attempt = new Attempt(move.slot(), move.target().name());
        if (aborts.getOrDefault(attempt, 0) < ABORTS_THAT_COUNT) {
            failures.remove(attempt);
        }
        furthest.put(move.id(), move);
        advancedAt = nanos.getAsLong();
    }

    /**
     * Takes the migrations from this node that are under way.
     *
     * @param find gives one that no longer is
     */
    void observe(List<Move> active, LongFunction<Optional<Move>> find) {
        for (long id : List.copyOf(furthest.keySet())) {
            if (active.stream().noneMatch(move -> move.id() == id)) {
                find.apply(id).ifPresent(this::ended);
                furthest.remove(id);
            }
        }
        for (Move move : active) {
            Move before = furthest.get(move.id());
            if (before == null || isFurther(move, before)) {
                furthest.put(move.id(), move);
                advancedAt = nanos.getAsLong();
            }
        }
    }

    /**
     * Why the node will not get empty as things are.
     *
     * @param targets the names of the nodes that take sets
     */
    Optional<String> obstacle(Collection<Integer> slots, List<String> targets) {
        if (targets.isEmpty()) {
            return Optional.of("no other node takes sets");
        }
        return slots.stream()
                .filter(slot -> targets.stream().allMatch(target -> failures.containsKey(new Attempt(slot, target))))
                .findFirst()
                .map(slot -> targets.stream()
                        .map(target -> "to " + target + ": " + requireNonNull(failures.get(new Attempt(slot, target))))
                        .collect(Collectors.joining("; nor ", "slot " + slot + " cannot move ", "")))
                .or(this::standstill);
    }

    private Optional<String> standstill() {
        return furthest.values().stream()
                .filter(_ -> nanos.getAsLong() - advancedAt > STANDSTILL.toNanos())
                .min((one, other) -> Long.compare(one.id(), other.id()))
                .map(move -> "migration %d of slot %d to %s has been %s for over a minute without getting further"
                        .formatted(
                                move.id(),
                                move.slot(),
                                move.target().name(),
                                move.state().name().toLowerCase(Locale.ROOT).replace('_', ' ')));
    }

    private void ended(Move move) {
        Attempt attempt = new Attempt(move.slot(), move.target().name());
        if (move.state() != SagaState.ABORTED) {
            failures.keySet().removeIf(earlier -> earlier.slot() == move.slot());
            aborts.keySet().removeIf(earlier -> earlier.slot() == move.slot());
        } else if (aborts.merge(attempt, 1, Integer::sum) >= ABORTS_THAT_COUNT) {
            failures.put(attempt, "its migrations abort, the last because " + move.reason());
        }
    }

    private static boolean isFurther(Move now, Move before) {
        return now.state() != before.state()
                || now.progress().copiedBytes() > before.progress().copiedBytes()
                || now.progress().lag() < before.progress().lag();
    }
}
