package dunlin.persistence;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class PoolsTest {
    private final Pools pools = new Pools();

    @AfterEach
    void closePools() {
        pools.close();
    }

    @Test
    void limitedTasksRunInOrderAndOutliveOneThatFails() {
        Executor one = pools.atMost(1);
        List<Integer> ran = new ArrayList<>();
        for (int i = 0; i < 100; i++) {
            int number = i;
            one.execute(() -> {
                ran.add(number);
                if (number == 50) {
                    throw new OutOfMemoryError("made by a test");
                }
            });
        }

        CompletableFuture.runAsync(() -> {}, one).join();

        assertThat(ran).isEqualTo(IntStream.range(0, 100).boxed().toList());
    }

    @Test
    void choreGoesOnAfterAnError() throws InterruptedException {
        CountDownLatch runs = new CountDownLatch(3);

        Chore chore = pools.every(Duration.ofMillis(1), () -> {
            runs.countDown();
            throw new StackOverflowError("made by a test");
        });

        assertThat(runs.await(30, TimeUnit.SECONDS)).isTrue();
        chore.stop();
    }

    @Test
    void choreGoesOnAfterNoThreadCouldBeMadeForIt() throws InterruptedException {
        CountDownLatch refusals = new CountDownLatch(2);
        CountDownLatch ran = new CountDownLatch(1);
        Executor scarce = task -> {
            refusals.countDown();
            if (refusals.getCount() > 0) {
                throw new OutOfMemoryError("made by a test");
            }
            pools.background().execute(task);
        };

        try (ScheduledExecutorService timer = Executors.newSingleThreadScheduledExecutor()) {
            Chore chore = new Chore(Duration.ofMillis(1), ran::countDown, timer, scarce);
            assertThat(ran.await(30, TimeUnit.SECONDS)).isTrue();
            chore.stop();
        }
    }

    @Test
    void choreThatIsHurriedWhileItRunsFollowsOnce() {
        Semaphore started = new Semaphore(0);
        Semaphore mayEnd = new Semaphore(0);
        Chore chore = pools.every(Duration.ofDays(1), () -> {
            started.release();
            mayEnd.acquireUninterruptibly();
        });
        chore.hurry();
        started.acquireUninterruptibly();

        chore.hurry();
        chore.hurry();
        mayEnd.release();
        started.acquireUninterruptibly();

        mayEnd.release();
        Chore.stopAll(List.of(chore));
        assertThat(started.availablePermits()).isZero();
    }
}
