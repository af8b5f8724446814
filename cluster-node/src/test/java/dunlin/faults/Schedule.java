package dunlin.faults;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;

/** Chooses the faults of each round: every kind once in a seeded order, then every kind again. */
final class Schedule {
    private Schedule() {}

    /** A kind that cannot join a round is put off until it can. A round is short only if no kind can join it. */
    static List<List<Fault>> of(List<Fault> kinds, int count, int atOnce, Random random) {
        List<List<Fault>> rounds = new ArrayList<>();
        List<Fault> due = new ArrayList<>();
        for (int left = count; left > 0; left -= rounds.getLast().size()) {
            List<Fault> round = new ArrayList<>();
            while (round.size() < Math.min(atOnce, left) && kinds.stream().anyMatch(kind -> kind.canJoin(round))) {
                if (due.stream().noneMatch(kind -> kind.canJoin(round))) {
                    List<Fault> shuffled = new ArrayList<>(kinds);
                    Collections.shuffle(shuffled, random);
                    due.addAll(shuffled);
                }
                round.add(due.stream()
                        .filter(kind -> kind.canJoin(round))
                        .findFirst()
                        .orElseThrow());
                due.remove(round.getLast());
            }
            rounds.add(round);
        }
        return rounds;
    }
}
