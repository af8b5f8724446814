package dunlin.storage;

import static dunlin.storage.LocalNode.result;
import static org.assertj.core.api.Assertions.assertThat;

import dunlin.diskann.Element;
import dunlin.persistence.jdbc.SagaState;
import dunlin.service.Refusal;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import org.junit.jupiter.api.Test;

/** Compares copies of a set's past with what the set was read to hold at those moments. */
class HistoryTest extends LiveSetSuite {
    private static final int DIMENSIONS = 512;
    private static final int SIZE = 200;
    private static final int STEPS = 60;
    private static final long HOUR = 3600;

    /** What a name held. */
    private record Moment(Instant time, Ledger set, List<Element> elements) {}

    private final List<Moment> moments = new ArrayList<>();
    private LocalNode node;

    @Test
    void everyMomentComesBackAcrossCheckpointsPruningRestartsRenamesRebuildsAndDeletes() {
        long seed = Long.getLong("seed", 1);
        Random random = new Random(seed);
        node = startFirst();
        Ledger set = created(node, "past", DIMENSIONS, 1, SIZE);
        overwriteUntilPruned(node, set, SIZE);
        keepHistory(node, set, HOUR);
        List<Integer> upheavals = new ArrayList<>(List.of(0, 1, 2, 3, 4, 5));
        Collections.shuffle(upheavals, random);

        for (int step = 1; step <= STEPS; step++) {
            int from = random.nextInt(SIZE);
            set.put(node, from, from + random.nextInt(1, SIZE / 2));
            remember(set);
            set.remove(node, from / 2, from / 2 + random.nextInt(10));
            remember(set);
            if (step % 9 == 0) {
                set = upset(set, upheavals.removeLast(), random);
                remember(set);
            }
        }
        node.close();
        node = startElsewhere();

        // Without thinning, the history would have every checkpoint that was begun.
        assertThat(tables.count("checkpoint")).isLessThan(tables.number("SELECT SUM(generation) FROM vector_set"));
        Collections.shuffle(moments, random);
        for (Moment moment : moments.subList(0, Backends.THOROUGH ? moments.size() : 25)) {
            assertThat(copyOf(moment.set, moment.time))
                    .as("seed %d, %s at %s", seed, moment.set.key.label(), moment.time)
                    .isEqualTo(moment.elements);
        }
    }

    @Test
    void historyEndsAfterItsTimeAndGivesItsRoomBack() {
        node = startFirst();
        Ledger set = created(node, "brief", DIMENSIONS, 1, SIZE);
        assertRefused(Refusal.Kind.INVALID, () -> copyOf(set, Instant.now())).hasMessageContaining("historySeconds");
        keepHistory(node, set, 1);
        Instant early = Instant.now();

        overwriteUntilPruned(node, set, SIZE);
        keepHistory(node, set, HOUR);
        remember(set);
        overwriteUntilPruned(node, created(node, "other", DIMENSIONS, 1, SIZE), SIZE);
        set.put(node, 0, SIZE);

        assertRefused(Refusal.Kind.INVALID, () -> copyOf(set, early))
                .hasMessageContaining("is before the set's history");
        assertRefused(Refusal.Kind.INVALID, () -> copyOf(set, Instant.now().plusSeconds(HOUR)))
                .hasMessageContaining("future");
        assertThat(copyOf(set, moments.getFirst().time)).isEqualTo(moments.getFirst().elements);
        keepHistory(node, set, 1);
        result(node.service.flush(0, 0));
        assertOnly(0);
        assertThat(tables.count("set_history")).isZero();
    }

    @Test
    void pastOfADeletedSetCanBeErasedThroughItsName() {
        node = startFirst();
        Ledger set = created(node, "regret", 4, 2, 10);
        keepHistory(node, set, HOUR);
        remember(set);
        set.drop(node);
        assertRefused(Refusal.Kind.INVALID, () -> copyOf(set, Instant.now())).hasMessageContaining("lost it at");

        node.run(set.key, set.creation(1));
        keepHistory(node, set, 1);
        keepHistory(node, set, 0);

        assertRefused(Refusal.Kind.INVALID, () -> copyOf(set, moments.getFirst().time));
        assertOnly(1);
    }

    @Test
    void renamedSetBringsItsPastAlongAndLeavesThatOfTheSetItReplaced() {
        node = startFirst();
        Ledger good = created(node, "live", 4, 2, 10);
        Ledger bad = created(node, "import", 4, 1, 3);
        keepHistory(node, bad, HOUR);
        remember(bad);
        keepHistory(node, good, HOUR);
        remember(good);

        Ledger live = rename(node, bad, "live");

        assertThat(copyOf(live, moments.get(0).time)).isEqualTo(moments.get(0).elements);
        awaitEnd(node, copy(node, live, live, true, Optional.of(moments.get(1).time)), SagaState.DONE);
        good.check(node);
    }

    private Ledger upset(Ledger set, int kind, Random random) {
        switch (kind) {
            case 0 -> {
                node.close();
                node = random.nextBoolean() ? start() : startElsewhere();
            }
            case 1 -> {
                return rename(node, set, "renamed");
            }
            case 2, 3 -> awaitEnd(node, rebuild(node, set, random.nextInt(1, 4), null), SagaState.DONE);
            default -> {
                if (kind == 4) {
                    set.drop(node);
                } else {
                    result(node.service.flush(0, 0));
                }
                Instant gap = Instant.now();
                assertRefused(Refusal.Kind.INVALID, () -> copyOf(set, gap));
                node.run(set.key, set.creation(random.nextInt(1, 3)));
                keepHistory(node, set, HOUR);
            }
        }
        return set;
    }

    private void remember(Ledger set) {
        moments.add(new Moment(Instant.now(), set, node.elements(set.key)));
    }

    private List<Element> copyOf(Ledger set, Instant time) {
        Ledger copy = set.as("copy");
        awaitEnd(node, copy(node, set, copy, false, Optional.of(time)), SagaState.DONE);
        List<Element> elements = node.elements(copy.key);
        keepHistory(node, copy, 0);
        copy.drop(node);
        return elements;
    }
}
