package dunlin.actors.residency;

import static dunlin.actors.Samples.KEY;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dunlin.actors.Samples;
import dunlin.actors.TestNode;
import dunlin.diskann.memory.NoRoomException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class EvictionTest {
    private final TestNode node;

    EvictionTest(@TempDir Path folder) {
        node = new TestNode(folder);
    }

    @AfterEach
    void closeNode() {
        node.close();
    }

    @Test
    void leastRecentlyUsedCopyGoesFirst() {
        Resident read = node.createAndLoad(Samples.key("read"));
        Resident unread = node.createAndLoad(Samples.key("unread"));
        node.clock.advance(Duration.ofMinutes(1));
        read.touch();
        node.clock.advance(Duration.ofMinutes(1));
        List<Boolean> readWasStillThere = new ArrayList<>();
        var _ = unread.gone.thenRun(() -> readWasStillThere.add(!read.isGone()));
        askForAllMemory();

        assertThat(readWasStillThere).containsExactly(true);
    }

    @Test
    void copyStaysWhileItIsClaimedOrBackedUp() {
        Resident claimed = node.createAndLoad(Samples.key("claimed"));
        Resident backedUp = node.createAndLoad(Samples.key("backed up"));
        node.createAndLoad(Samples.key("idle"));
        backedUp.backups.incrementAndGet();
        try (Claim _ = node.residents.claim(claimed.key)) {
            node.clock.advance(Duration.ofMinutes(1));
            askForAllMemory();
        }

        assertThat(node.residents.all()).containsExactlyInAnyOrder(claimed, backedUp);
    }

    @Test
    void reservationIsRepeatedForAsLongAsCopiesLeave() {
        node.createAndLoad(KEY);
        node.clock.advance(Duration.ofMinutes(1));
        List<Integer> copiesAtEachAttempt = new ArrayList<>();

        assertThatThrownBy(() -> node.eviction.withRoom(() -> {
                    copiesAtEachAttempt.add(node.residents.all().size());
                    throw new NoRoomException(NoRoomException.Kind.MEMORY, "no room");
                }))
                .isInstanceOf(NoRoomException.class);
        assertThat(copiesAtEachAttempt).containsExactly(1, 0);
    }

    private void askForAllMemory() {
        node.eviction.trimFor(node.store.budget().limit());
    }
}
