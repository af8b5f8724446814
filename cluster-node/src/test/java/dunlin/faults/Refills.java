package dunlin.faults;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Random;

/**
 * Two clients that empty and refill a partitioned set: one removes its only element while the other adds the next. The
 * set may go in between, but never with the new element.
 */
record Refills(History history) {
    private static final int PARTITIONS = 4;
    private static final int REFILLS_PER_TURN = 10;

    /** About as long as a removal and the count after it take. */
    private static final Duration LONGEST_HEAD_START = Duration.ofMillis(15);

    /** It ends early at any request that fails. */
    void takeTurn(Member removing, Member adding, Random random) {
        try (var remover = new Connection(removing, false);
                var adder = new Connection(adding, false);
                var brief = BriefKey.take(adder)) {
            String key = brief.name();
            adder.askAll(List.of(add(key, 1)));
            for (int next = 2; next <= 1 + REFILLS_PER_TURN; next++) {
                remover.send(List.of(List.of("VREM", key, "e" + (next - 1))));
                Wait.pause(Duration.ofNanos(random.nextLong(LONGEST_HEAD_START.toNanos())));
                List<String> added = adder.askAll(List.of(add(key, next))).getFirst();
                List<String> removed = remover.readValues(1).getFirst();
                List<String> left =
                        adder.askAll(List.of(List.of("VRANGE", key, "-", "+"))).getFirst();
                if (!List.of(removed, added, left).equals(List.of(List.of("1"), List.of("1"), List.of("e" + next)))) {
                    history.addViolation("%s holds %s after VREM e%d through %s gave %s and VADD e%d through %s gave %s"
                            .formatted(key, left, next - 1, removing, removed, next, adding, added));
                    return;
                }
                history.count("refills");
            }
        } catch (IOException _) {
            // The fault was in the way.
        }
    }

    private static List<String> add(String key, int number) {
        return Command.add(key, "e" + number, number, "{}", PARTITIONS);
    }
}
