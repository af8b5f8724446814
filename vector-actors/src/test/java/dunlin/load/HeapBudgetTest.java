package dunlin.load;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;
import static org.awaitility.Awaitility.await;

import dunlin.actors.Samples;
import dunlin.service.Refusal;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class HeapBudgetTest {
    private static final long MIB = 1 << 20;

    /** Large reservations may have 70 MiB of it together, and one may have 64. */
    private final HeapBudget budget = new HeapBudget(80 * MIB, Duration.ZERO);

    private Reservation holding(long client, long mebibytes) {
        Reservation reservation = budget.open(client);
        reservation.add(mebibytes * MIB);
        return reservation;
    }

    private static Refusal.Kind refusal(Runnable action) {
        return catchThrowableOfType(Refusal.class, action::run).kind();
    }

    @Test
    void refusalTellsWhetherTryingAgainCanHelp() {
        holding(1, 40);

        assertThat(refusal(() -> holding(2, 40))).isEqualTo(Refusal.Kind.UNAVAILABLE);
        assertThat(refusal(() -> holding(2, 65))).isEqualTo(Refusal.Kind.TOO_LARGE);
        assertThat(Samples.refusal(budget.open(2).whenAdded(65 * MIB))).isEqualTo(Refusal.Kind.TOO_LARGE);
        assertThat(budget.refusals()).isEqualTo(3);
        assertThat(budget.used()).isEqualTo(40 * MIB);
    }

    @Test
    void largeRequestsLeaveRoomForSmallOnes() {
        holding(1, 60);
        holding(1, 10);

        assertThat(budget.open(2).tryAdd(3 * MIB)).isFalse();
        assertThat(budget.open(2).tryAdd(MIB)).isTrue();
    }

    @Test
    void waitersGetRoomInTheirOrderUnlessTheyHaveGone() {
        Reservation first = holding(1, 40);
        Reservation gone = budget.open(2);
        var abandoned = gone.whenAdded(40 * MIB);
        var second = budget.open(3).whenAdded(40 * MIB);
        var third = budget.open(4).whenAdded(40 * MIB);

        gone.close();
        first.close();

        assertThat(abandoned).isCompletedExceptionally();
        assertThat(second).isCompleted();
        assertThat(third).isNotDone();
        assertThat(budget.used()).isEqualTo(40 * MIB);
    }

    @Test
    void youngestOfWaitersThatHoldEachOtherUpIsRefused() {
        Reservation older = holding(1, 30);
        Reservation younger = holding(2, 30);
        var olderGrown = older.whenAdded(30 * MIB);
        assertThat(olderGrown).isNotDone();

        assertThat(Samples.refusal(younger.whenAdded(30 * MIB))).isEqualTo(Refusal.Kind.UNAVAILABLE);
        younger.close();
        assertThat(olderGrown).isCompleted();
    }

    @Test
    void requestWaitsForAnEarlierReplyOfItsClientButNotForALaterOne() {
        Reservation early = budget.open(1);
        await().pollDelay(Duration.ZERO).until(() -> System.nanoTime() > early.opened());
        Reservation middle = holding(1, 40);
        await().pollDelay(Duration.ZERO).until(() -> System.nanoTime() > middle.opened());

        assertThat(early.whenAdded(40 * MIB)).isCompletedExceptionally();
        assertThat(budget.open(1).whenAdded(40 * MIB)).isNotDone();
    }

    @Test
    void slowClientsAreDroppedOnlyWhenOthersLackRoomAndTheLargestFirst() {
        Reservation large = holding(1, 40);
        Reservation small = holding(2, 20);
        large.waitForClient(large::close);
        small.waitForClient(small::close);
        budget.relieve();
        assertThat(budget.evictions()).isZero();

        var waiting = budget.open(3).whenAdded(30 * MIB);
        budget.relieve();

        assertThat(waiting).isCompleted();
        assertThat(large.isClosed()).isTrue();
        assertThat(small.isClosed()).isFalse();
    }

    @Test
    void clientThatMovesBytesMakesUpForItsLag() {
        Duration lag = Duration.ofMillis(50);
        Reservation reply = holding(1, 40);
        reply.waitForClient(reply::close);
        await().pollInterval(lag).until(() -> reply.hasLaggedFor(lag));
        reply.moved(1);
        assertThat(reply.hasLaggedFor(lag)).isTrue();

        long before = System.nanoTime();
        reply.moved(1024 * MIB);
        boolean lags = reply.hasLaggedFor(lag);

        assertThat(lags && System.nanoTime() - before < lag.toNanos()).isFalse();
    }

    @Test
    void everyByteComesBackAndEveryWaiterIsAnswered() {
        IntStream.range(0, 20_000).parallel().forEach(client -> {
            try (Reservation reservation = budget.open(client)) {
                reservation
                        .whenAdded((1 + client % 64) * MIB)
                        .orTimeout(1, TimeUnit.MINUTES)
                        .join();
                assertThat(budget.used()).isLessThanOrEqualTo(budget.limit());
            }
        });

        assertThat(budget.used()).isZero();
        assertThat(budget.waiting()).isZero();
    }
}
