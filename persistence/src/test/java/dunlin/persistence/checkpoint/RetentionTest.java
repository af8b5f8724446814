package dunlin.persistence.checkpoint;

import static org.assertj.core.api.Assertions.assertThat;

import dunlin.diskann.Bytes;
import dunlin.persistence.SetSettings;
import dunlin.persistence.format.Manifest;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class RetentionTest {
    private static final SetSettings SETTINGS = SetSettings.forAliasOf(Bytes.utf8("any"));
    private static final long NO_JOB = Long.MAX_VALUE;

    @Test
    void withoutAHistoryOnlyTheLastCheckpointStays() {
        Retention.Kept kept = Retention.NONE.select(takenAt(10, 20, 30));
        assertThat(kept.checkpoints()).extracting(Manifest::time).containsExactly(30L);
        assertThat(kept.prunable()).isEqualTo(30);
    }

    @Test
    void historyStartsAtTheNewestCheckpointThatIsOldEnoughAndThinsTheRest() {
        Retention.Kept kept = new Retention(25, 100, NO_JOB).select(takenAt(10, 20, 30, 45, 60, 70, 110, 115));
        assertThat(kept.checkpoints()).extracting(Manifest::time).containsExactly(20L, 45L, 70L, 110L, 115L);
        assertThat(kept.prunable()).isEqualTo(20);
    }

    @Test
    void historyThatIsOlderThanEveryCheckpointKeepsEveryEvent() {
        assertThat(new Retention(5, 100, NO_JOB).select(takenAt(10, 40)).prunable())
                .isZero();
    }

    @Test
    void jobKeepsTheEventsThatItHasYetToRead() {
        assertThat(new Retention(Long.MAX_VALUE, 0, 12).select(takenAt(10, 20)).prunable())
                .isEqualTo(12);
    }

    /** Each has its time as its generation and its last event too. */
    private static List<Manifest> takenAt(int... times) {
        return IntStream.of(times)
                .mapToObj(time -> new Manifest(time, SETTINGS, time, OptionalLong.empty(), time, Map.of()))
                .toList();
    }
}
