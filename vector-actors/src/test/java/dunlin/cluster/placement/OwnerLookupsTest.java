package dunlin.cluster.placement;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class OwnerLookupsTest {
    private static final int SLOTS = 340;

    private final Set<Integer> asked = ConcurrentHashMap.newKeySet();
    private final OwnerLookups lookups = new OwnerLookups((slot, _) -> asked.add(slot));

    @Test
    void slotThatAClientWaitsForPassesThoseOfALostNode() {
        IntStream.range(0, SLOTS).forEach(lookups::addUnhurried);
        var _ = lookups.join(SLOTS - 1);

        assertThat(asked).contains(SLOTS - 1).doesNotContain(SLOTS - 2);
    }

    @Test
    void eachAnswerMakesRoomForTheNextQuestionUntilAllAreFound() {
        IntStream.range(0, SLOTS).forEach(lookups::addUnhurried);
        assertThat(lookups.isBusy()).isTrue();

        IntStream.range(0, SLOTS).forEach(lookups::found);

        assertThat(asked).hasSize(SLOTS);
        assertThat(lookups.isBusy()).isFalse();
    }
}
