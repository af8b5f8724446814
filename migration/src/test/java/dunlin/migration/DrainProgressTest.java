package dunlin.migration;

import static org.assertj.core.api.Assertions.assertThat;

import dunlin.persistence.jdbc.Move;
import dunlin.persistence.jdbc.SagaState;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class DrainProgressTest {
    private static final int SLOT = 7;

    private long nanos;
    private final DrainProgress progress = new DrainProgress(() -> nanos);

    @Test
    void slotIsStuckOnceEveryTargetHasRefusedItAndUntilOneTakesIt() {
        assertThat(obstacle()).contains("no other node takes sets");
        progress.refused(SLOT, "b", "no memory");
        assertThat(obstacle("b", "c")).isEmpty();

        progress.refused(SLOT, "c", "no disk");
        assertThat(obstacle("b", "c")).contains("slot 7 cannot move to b: no memory; nor to c: no disk");
        assertThat(progress.obstacle(List.of(SLOT + 1), List.of("b", "c"))).isEmpty();

        progress.queued(move(1, SagaState.QUEUED, 0, 0));
        assertThat(obstacle("b", "c")).isEmpty();
    }

    @Test
    void secondAbortCountsAndLastsThroughTheNextAttempt() {
        attempt(1, SagaState.ABORTED);
        assertThat(obstacle("b")).isEmpty();

        attempt(2, SagaState.ABORTED);
        progress.queued(move(3, SagaState.QUEUED, 0, 0));
        assertThat(obstacle("b"))
                .contains("slot 7 cannot move to b: its migrations abort, the last because the copy differs");

        attempt(3, SagaState.DONE);
        assertThat(obstacle("b")).isEmpty();
    }

    @Test
    void slowMigrationIsNotStuckButOneThatFallsBehindIs() {
        for (Move step : List.of(
                move(1, SagaState.COPYING, 1, 0),
                move(1, SagaState.COPYING, 2, 0),
                move(1, SagaState.CATCHING_UP, 2, 50),
                move(1, SagaState.CATCHING_UP, 2, 40))) {
            aMinuteLater(step);
            assertThat(obstacle("b")).isEmpty();
        }

        aMinuteLater(move(1, SagaState.CATCHING_UP, 2, 90));
        assertThat(obstacle("b"))
                .contains("migration 1 of slot 7 to b has been catching up for over a minute without getting further");
    }

    private void aMinuteLater(Move move) {
        nanos += DrainProgress.STANDSTILL.toNanos() + 1;
        progress.observe(List.of(move), _ -> Optional.empty());
    }

    private void attempt(long id, SagaState end) {
        progress.queued(move(id, SagaState.QUEUED, 0, 0));
        progress.observe(List.of(), _ -> Optional.of(move(id, end, 0, 0)));
    }

    private Optional<String> obstacle(String... targets) {
        return progress.obstacle(List.of(SLOT), List.of(targets));
    }

    private static Move move(long id, SagaState state, long copied, long lag) {
        var from = new Move.Party(1, "a", "");
        var to = new Move.Party(2, "b", "");
        var progress = new Move.Progress(1, copied, 100, lag);
        return new Move(id, SLOT, Move.Cause.DRAIN, from, to, state, "the copy differs", false, progress, 0, 0);
    }
}
