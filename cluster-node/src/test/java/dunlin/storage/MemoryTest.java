package dunlin.storage;

import static org.assertj.core.api.Assertions.assertThat;

import dunlin.service.Refusal;
import dunlin.service.VectorService;
import java.nio.file.Files;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class MemoryTest extends StorageSuite {
    private static final long BUDGET = 2 << 20;

    @Test
    void atTheBudgetAddsAreRefusedWhileReadsAndRemovalsGoOn() {
        LocalNode node = start(data, tables.url(), BUDGET);
        Ledger set = new Ledger("set", 1024);
        assertRefused(
                        Refusal.Kind.OUT_OF_MEMORY,
                        () -> IntStream.range(0, 100).forEach(i -> set.put(node, 50 * i, 50 * i + 50)))
                .hasMessageContaining("memory budget");
        int size = set.seeds.size();
        assertThat(node.service.memory().used()).isLessThanOrEqualTo(BUDGET);
        assertThat(node.describe(set.key).fileBytes())
                .as("full vectors, which are outside the budget")
                .isGreaterThan(2 * BUDGET);
        set.check(node);

        set.remove(node, 0, size / 2);
        eventuallyAccepted(() -> set.put(node, size, size + 50));
        set.check(node);
        node.close();

        // What is stored stays readable under any budget.
        LocalNode smaller = start(data, tables.url(), BUDGET / 8);
        set.check(smaller);
        set.drop(smaller);
        eventually(() -> assertThat(smaller.service.memory().used()).isZero());
        set.put(smaller, 0, 5);
        set.check(smaller);
    }

    @Test
    void memoryAndFilesOfRemovedElementsComeBackAndStayAwayThroughCheckpoints() {
        LocalNode node = start();
        Ledger set = new Ledger("set", 256);
        set.put(node, 0, 4500);
        node.close();
        LocalNode again = start();
        long full = again.describe(set.key).memoryBytes();
        set.remove(again, 0, 4400);
        eventually(() -> assertThat(again.describe(set.key).memoryBytes()).isLessThan(full * 2 / 3));
        eventually(() -> assertThat(Files.size(namespaceFiles().getFirst())).isEqualTo(1 << 20));
        set.check(again);
        set.put(again, 0, 1200);
        again.close();
        LocalNode elsewhere = startElsewhere();
        set.put(elsewhere, 1200, 1300);
        elsewhere.awaitLinked(set.key);
        set.check(elsewhere);
    }

    @Test
    void idleSetsLeaveUnderPressureAndReturnOnUse() {
        LocalNode node = start(data, tables.url(), BUDGET);
        List<Ledger> sets =
                IntStream.range(0, 8).mapToObj(i -> new Ledger("set" + i, 512)).toList();
        sets.forEach(set -> eventuallyAccepted(() -> set.put(node, 0, 150)));
        assertThat(node.service.memory().loadedSets()).isLessThan(sets.size());

        inParallel(4, thread -> {
                    for (int round = 0; round < 6; round++) {
                        Ledger set = sets.get(2 * thread + round % 2);
                        int from = 5 * round;
                        set.check(node);
                        eventuallyAccepted(() -> set.put(node, from, from + 3));
                        set.remove(node, from + 3, from + 5);
                    }
                })
                .join();

        sets.forEach(set -> set.check(node));
        eventually(() -> assertThat(node.service.memory().used()).isLessThanOrEqualTo(BUDGET));
        LocalNode.result(node.service.flush(0, 0));
        eventually(() -> assertThat(node.service.memory()).isEqualTo(new VectorService.MemoryUse(0, BUDGET, 0)));
    }
}
