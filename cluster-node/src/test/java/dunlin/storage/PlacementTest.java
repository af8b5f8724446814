package dunlin.storage;

import static dunlin.storage.LocalNode.result;
import static org.assertj.core.api.Assertions.assertThat;

import dunlin.persistence.jdbc.Controls;
import dunlin.persistence.jdbc.SagaState;
import dunlin.service.Refusal;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** The migrations that nobody asks for one by one. */
class PlacementTest extends MigrationSuite {
    @Test
    void newNodeGetsItsShareAndADrainedOneKeepsNothingUntilItIsLetBack() {
        LocalNode first = startFirst();
        List<Ledger> sets = createSets(first, 9);
        assertRefused(
                Refusal.Kind.STATE_CONFLICT, () -> result(first.migrations().drain(first.name(), true)));
        LocalNode second = joinOther(first, AMPLE, "1");
        LocalNode third = joinOther(first, AMPLE, "1");
        awaitEnd(first, move(first, sets.getFirst(), third), SagaState.DONE);
        assertThat(owners(first, sets)).containsOnly(Map.entry(first.name(), 8L), Map.entry(third.name(), 1L));

        result(third.migrations().configure(new Controls.Change(true, null, null)));
        awaitEven(first, sets, 3);
        assertThat(first.describe(sets.getFirst().key).node()).isEqualTo(third.name());

        result(second.migrations().drain(first.name(), true));
        assertHoldsNothing(first);
        assertRefused(Refusal.Kind.STATE_CONFLICT, () -> move(first, sets.getFirst(), first))
                .hasMessageContaining("draining");
        Ledger fresh = new Ledger("fresh", 4);
        fresh.put(first, 0, 2);
        assertThat(awaitReplicas(first, fresh.key, 1)).doesNotContain(first);
        assertThat(first.describe(fresh.key).node()).isNotEqualTo(first.name());
        fresh.drop(first);

        result(second.migrations().drain(first.name(), false));
        awaitEven(first, sets, 3);
        sets.forEach(set -> set.check(second));
    }

    @Test
    void stoppingNodeHandsItsSetsToTheNewestVersionWhileRebalancingPauses() {
        LocalNode old = startFirst();
        List<Ledger> sets = createSets(old, 6);
        LocalNode same = joinOther(old, AMPLE, "1");
        sets.forEach(set -> awaitReplicas(old, set.key, 1));
        LocalNode newer = joinOther(old, AMPLE, "2");
        eventually(() -> assertThat(result(old.migrations().status()).pause()).contains("the nodes' versions differ"));
        result(old.migrations().configure(new Controls.Change(true, null, null)));

        old.migrations().handOver(Duration.ofMinutes(1));
        assertThat(owners(old, sets)).containsOnlyKeys(newer.name());
        old.leave();
        sets.forEach(set -> set.put(same, 3, 6));
        sets.forEach(set -> set.check(same));
        assertThat(tables.count("migration WHERE cause <> 'STOP'")).isZero();
    }

    private static List<Ledger> createSets(LocalNode node, int count) {
        List<Ledger> sets = IntStream.range(0, count)
                .mapToObj(i -> new Ledger("set" + i, 4))
                .toList();
        sets.forEach(set -> set.put(node, 0, 5));
        return sets;
    }

    private void awaitEven(LocalNode through, List<Ledger> sets, long each) {
        eventually(() -> {
            assertThat(owners(through, sets).values()).containsOnly(each);
            assertThat(tables.count("migration WHERE active")).isZero();
        });
    }

    private static Map<String, Long> owners(LocalNode through, List<Ledger> sets) {
        return sets.stream()
                .collect(Collectors.groupingBy(set -> through.describe(set.key).node(), Collectors.counting()));
    }
}
