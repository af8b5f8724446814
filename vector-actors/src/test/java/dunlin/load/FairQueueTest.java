package dunlin.load;

import static org.assertj.core.api.Assertions.assertThat;

import dunlin.actors.Samples;
import dunlin.service.Refusal;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class FairQueueTest {
    private static final long SCAN = 1_000_000;

    /** The tasks that have a thread. Each runs when the test says so. */
    private final Deque<Runnable> started = new ArrayDeque<>();

    private final List<String> order = new ArrayList<>();

    private Capacity capacity(int threads, int mostRequests) {
        return new Capacity(
                new HeapBudget(0, Duration.ZERO),
                new FairQueue(started::add, threads, mostRequests),
                Duration.ofHours(1));
    }

    private CompletableFuture<Boolean> submit(RequestScope scope, long cost, String name) {
        return scope.inTurn(cost, () -> order.add(name));
    }

    private void flood(RequestScope scope, String name) {
        IntStream.range(0, 100).forEach(_ -> submit(scope, SCAN, name));
    }

    private void runAll() {
        while (!started.isEmpty()) {
            started.remove().run();
        }
    }

    @Test
    void smallTaskGoesFirstAndFloodsTakeTurns() {
        Capacity capacity = capacity(1, 10);
        flood(capacity.open(1), "a");
        flood(capacity.open(2), "b");
        submit(capacity.open(3), 1, "small");
        runAll();

        assertThat(order).hasSize(201).startsWith("a", "small");
        assertThat(Collections.frequency(order.subList(0, 101), "b")).isBetween(49, 51);
    }

    @Test
    void clientsThatHaveHungUpWaitBehindOneThatHasNot() {
        Capacity capacity = capacity(1, 1000);
        for (int client = 0; client < 300; client++) {
            RequestScope scope = capacity.open(client);
            scope.hangUp();
            submit(scope, SCAN, "gone");
        }
        submit(capacity.open(300), 2 * SCAN, "waiting");
        runAll();

        assertThat(order).hasSize(301).startsWith("gone", "waiting");
    }

    @Test
    void nodeIsBackloggedOnlyWhileManyRequestsWait() {
        Capacity capacity = capacity(1, 1000);
        List<RequestScope> scopes =
                IntStream.range(0, 256).mapToObj(capacity::open).toList();
        assertThat(capacity.isBacklogged()).isFalse();

        scopes.forEach(scope -> scope.bound(new CompletableFuture<>()));
        assertThat(capacity.isBacklogged()).isTrue();
        scopes.getFirst().close();
        assertThat(capacity.isBacklogged()).isFalse();
    }

    @Test
    void floodLeavesThreadsForOtherClients() {
        Capacity capacity = capacity(4, 10);
        flood(capacity.open(1), "a");
        assertThat(started).hasSize(2);

        var other = submit(capacity.open(2), SCAN, "b");
        started.removeLast().run();
        assertThat(other).isCompleted();
    }

    @Test
    void fullQueueRefusesOnlyClientsThatHaveARequestWaiting() {
        Capacity capacity = capacity(1, 2);
        flood(capacity.open(1), "a");
        flood(capacity.open(1), "a");

        assertThat(Samples.refusal(submit(capacity.open(1), 1, "refused"))).isEqualTo(Refusal.Kind.UNAVAILABLE);
        assertThat(submit(capacity.open(2), 1, "b")).isNotDone();
        runAll();
        assertThat(order).hasSize(201).doesNotContain("refused");
        assertThat(capacity.slowWork().waiting()).isZero();
    }

    @Test
    void tasksOfAClosedScopeNeverRun() {
        RequestScope scope = capacity(1, 10).open(1);
        flood(scope, "a");
        var last = submit(scope, SCAN, "a");
        scope.close();
        runAll();

        assertThat(order).isEmpty();
        assertThat(last).isCompletedExceptionally();
    }

    @Test
    void afterAHangUpALongReadEndsButNoFurtherOneStarts() {
        RequestScope scope = capacity(1, 10).open(1);
        scope.hangUp();
        var first = scope.inTurn(SCAN, () -> {
            scope.spend(500 * SCAN);
            return true;
        });
        var second = submit(scope, SCAN, "second");
        runAll();

        assertThat(first).isCompletedWithValue(true);
        assertThat(second.exceptionNow()).hasMessageContaining("closed its side");
    }

    @Test
    void taskThatThrowsGivesItsThreadBack() {
        RequestScope scope = capacity(1, 10).open(1);
        var failed = scope.inTurn(1, () -> {
            throw new OutOfMemoryError();
        });
        var next = submit(scope, 1, "next");
        runAll();

        assertThat(failed).isCompletedExceptionally();
        assertThat(next).isCompleted();
    }
}
