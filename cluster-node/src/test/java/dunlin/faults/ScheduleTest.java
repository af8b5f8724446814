package dunlin.faults;

import static dunlin.faults.Fault.CRASH_DATABASE;
import static dunlin.faults.Fault.KILL_OWNER;
import static dunlin.faults.Fault.PAUSE_OWNER;
import static dunlin.faults.Fault.PROMOTE_STANDBY;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class ScheduleTest {
    @Test
    void everyKindComesOnceBeforeAnyComesAgain() {
        List<Fault> kinds = Fault.survivable();
        List<List<Fault>> rounds = Schedule.of(kinds, kinds.size() + 1, 1, new Random(1));
        assertThat(rounds).hasSize(kinds.size() + 1).allMatch(round -> round.size() == 1);
        assertThat(rounds.stream().limit(kinds.size()).map(List::getFirst)).containsExactlyInAnyOrderElementsOf(kinds);
    }

    @Test
    void noRoundHasTwoFaultsOfTheDatabase() {
        List<Fault> ofDatabase = List.of(CRASH_DATABASE, PROMOTE_STANDBY);
        List<Fault> kinds = List.of(CRASH_DATABASE, PROMOTE_STANDBY, KILL_OWNER, PAUSE_OWNER);
        assertThat(Schedule.of(kinds, 100, 2, new Random(1)))
                .hasSize(50)
                .allMatch(round -> round.stream().filter(ofDatabase::contains).count() < 2);
        assertThat(Schedule.of(ofDatabase, 3, 2, new Random(1))).hasSize(3);
    }
}
