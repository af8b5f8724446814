package dunlin.faults;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;

/**
 * Decides whether the operations on one element fit a {@link Register}, each at one instant between its start and its
 * end. It sweeps through time and keeps every position that is still possible, placing an operation only when a reply
 * forces it to (Lowe's just-in-time linearization).
 *
 * <p>Writes of unknown outcome never end, and would each double the positions. But values are unique. One whose value
 * was read did happen, before that read ended. The others can only explain that the element came or went, so they are
 * alike, and it is enough to count how many have been spent.
 */
final class Linearizability {
    /** Stands for every value that nobody read, so that positions which differ only in those are one. */
    private static final int UNREAD = -2;

    private final List<Step> steps = new ArrayList<>();
    private final List<Event> events = new ArrayList<>();
    private final List<Integer> open = new ArrayList<>();
    private Spares available = new Spares(0, 0);
    private Positions possible = new Positions();

    /** An operation that must be placed. */
    private record Step(Operation operation, int value, OptionalInt reply) {
        /** Reads in a pipeline may overtake each other, but nothing overtakes or is overtaken by a write. */
        boolean isPipelinedWith(Step other) {
            return reply.isPresent()
                    && other.reply.isPresent()
                    && operation.start() == other.operation.start()
                    && operation.client().equals(other.operation.client())
                    && (operation.verb().writes() || other.operation.verb().writes());
        }
    }

    private enum Kind {
        SPARE_ADD,
        SPARE_REMOVAL,
        START,
        END
    }

    private record Event(long time, Kind kind, int step) {}

    /** Counts writes of unknown outcome that left no value to be read. */
    private record Spares(int adds, int removals) {
        Spares plus(int moreAdds, int moreRemovals) {
            return new Spares(adds + moreAdds, removals + moreRemovals);
        }

        boolean isWithin(Spares other) {
            return adds <= other.adds && removals <= other.removals;
        }
    }

    /** {@code placed} holds the open steps that have taken effect. */
    private record Position(Register register, BitSet placed) {
        Position with(Register next, int step, boolean isPlaced) {
            BitSet changed = (BitSet) placed.clone();
            changed.set(step, isPlaced);
            return new Position(next, changed);
        }
    }

    private record Path(Position position, Spares spent) {}

    /** The ways to each position, less those that spend more than another does. */
    private static final class Positions {
        final Map<Position, List<Spares>> costs = new HashMap<>();

        boolean add(Path path) {
            List<Spares> known = costs.computeIfAbsent(path.position(), _ -> new ArrayList<>());
            if (known.stream().anyMatch(spent -> spent.isWithin(path.spent()))) {
                return false;
            }
            known.removeIf(path.spent()::isWithin);
            return known.add(path.spent());
        }
    }

    private Linearizability(List<Operation> history) {
        Map<Integer, Long> firstRead = new HashMap<>();
        history.forEach(operation -> firstRead.merge(operation.valueRead(), operation.end(), Math::min));
        firstRead.remove(0);
        for (Operation operation : history) {
            Verb verb = operation.verb();
            Long read = verb.storesValue() ? firstRead.get(operation.command().value()) : null;
            int value = read == null ? UNREAD : operation.command().value();
            switch (operation.outcome()) {
                case Outcome.Ok(int reply) ->
                    require(new Step(operation, value, OptionalInt.of(reply)), operation.end());
                case Outcome.Unknown _
                when read != null ->
                    require(new Step(operation, value, OptionalInt.empty()), Math.max(read, operation.start()));
                case Outcome.Unknown _
                when verb == Verb.VADD -> events.add(new Event(operation.start(), Kind.SPARE_ADD, 0));
                case Outcome.Unknown _
                when verb == Verb.VREM || verb == Verb.DEL ->
                    events.add(new Event(operation.start(), Kind.SPARE_REMOVAL, 0));
                case Outcome.Unknown _, Outcome.Failed _ -> {}
            }
        }
        events.sort(Comparator.comparingLong(Event::time).thenComparing(Event::kind));
        possible.add(new Path(new Position(Register.ABSENT, new BitSet()), available));
    }

    /**
     * The first operation that no order explains. The element starts absent, and the commands of a pipeline must be
     * listed in the order in which they were sent.
     */
    static Optional<Operation> firstViolation(List<Operation> history) {
        return new Linearizability(history).sweep();
    }

    private void require(Step step, long end) {
        events.add(new Event(step.operation().start(), Kind.START, steps.size()));
        events.add(new Event(end, Kind.END, steps.size()));
        steps.add(step);
    }

    private Optional<Operation> sweep() {
        for (Event event : events) {
            switch (event.kind()) {
                case SPARE_ADD -> available = available.plus(1, 0);
                case SPARE_REMOVAL -> available = available.plus(0, 1);
                case START -> open.add(event.step());
                case END -> close(event.step());
            }
            if (possible.costs.isEmpty()) {
                return Optional.of(steps.get(event.step()).operation());
            }
        }
        return Optional.empty();
    }

    private void close(int step) {
        Deque<Path> paths = new ArrayDeque<>();
        possible.costs.forEach((position, costs) -> costs.forEach(spent -> paths.add(new Path(position, spent))));
        possible = new Positions();
        Positions visited = new Positions();
        while (!paths.isEmpty()) {
            Path path = paths.remove();
            Position position = path.position();
            if (position.placed().get(step)) {
                possible.add(new Path(position.with(position.register(), step, false), path.spent()));
            } else if (visited.add(path)) {
                extend(path, paths);
            }
        }
        open.remove((Integer) step);
    }

    private void extend(Path path, Deque<Path> paths) {
        Position position = path.position();
        Register register = position.register();
        for (int number : open) {
            if (canPlace(number, position)) {
                Step step = steps.get(number);
                Register next = register.after(step.operation().verb(), step.value());
                paths.add(new Path(position.with(next, number, true), path.spent()));
            }
        }
        Spares spent =
                register.isPresent() ? path.spent().plus(0, 1) : path.spent().plus(1, 0);
        if (spent.isWithin(available)) {
            Register flipped = register.after(register.isPresent() ? Verb.VREM : Verb.VADD, UNREAD);
            paths.add(new Path(new Position(flipped, position.placed()), spent));
        }
    }

    private boolean canPlace(int number, Position position) {
        Step step = steps.get(number);
        return !position.placed().get(number)
                && step.reply().stream()
                        .allMatch(reply ->
                                position.register().allows(step.operation().verb(), reply))
                && open.stream()
                        .noneMatch(other -> other < number
                                && !position.placed().get(other)
                                && step.isPipelinedWith(steps.get(other)));
    }
}
