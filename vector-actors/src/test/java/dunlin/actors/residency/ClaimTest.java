package dunlin.actors.residency;

import static dunlin.actors.Samples.KEY;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dunlin.actors.Samples;
import dunlin.actors.TestNode;
import dunlin.actors.catalog.SetCatalog;
import dunlin.persistence.SetKey;
import dunlin.persistence.ShardKey;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ClaimTest {
    private final TestNode node;

    ClaimTest(@TempDir Path folder) {
        node = new TestNode(folder);
    }

    @AfterEach
    void closeNode() {
        node.close();
    }

    @Test
    void secondClaimWaitsForTheFirstAndGetsWhatThatLoaded() {
        CompletableFuture<Resident> second = new CompletableFuture<>();
        Resident loaded;
        try (Claim first = node.residents.claim(KEY)) {
            Thread waiter = Thread.ofPlatform().start(() -> {
                try (Claim claim = node.residents.claim(KEY)) {
                    second.complete(claim.resident());
                }
            });
            await().until(() -> waiter.getState() == Thread.State.WAITING);
            loaded = node.createAndLoad(first);
            assertThat(second).isNotDone();
        }

        assertThat(second.join()).isSameAs(loaded);
    }

    @Test
    void closingAgainDoesNotReleaseTheNextClaim() {
        Resident resident = node.createAndLoad(KEY);
        Claim first = node.residents.claim(KEY);
        first.close();
        try (Claim _ = node.residents.claim(KEY)) {
            first.close();
            node.residents.tryUnload(resident);
            assertThat(resident.isGone()).isFalse();
        }
    }

    @Test
    void copyThatIsCorruptOrOfAnotherSetIsNotKept() {
        Resident corrupt = node.createAndLoad(KEY);
        Resident other = node.createAndLoad(Samples.key("other"));
        try (Claim first = node.residents.claim(KEY);
                Claim second = node.residents.claim(other.key)) {
            assertThat(first.keepOnly(corrupt.copy.id())).isSameAs(corrupt);
            corrupt.markCorrupt();
            assertThat(first.keepOnly(corrupt.copy.id())).isNull();
            assertThat(second.keepOnly(other.copy.id() + 1)).isNull();
        }

        assertThat(node.residents.all()).isEmpty();
        assertThat(node.store.budget().used()).isZero();
    }

    @Test
    void stagedCopyMovesToItsKeyWithoutALoad() {
        ShardKey staged = SetCatalog.stagedFor(KEY.set(), SetKey.MIN_RESTORE);
        Resident before = node.createAndLoad(staged);
        try (Claim claim = node.residents.claim(KEY)) {
            node.loader.adopt(claim, node.stored(staged));
        }

        assertThat(node.residents.find(KEY).copy).isSameAs(before.copy);
        assertThat(node.residents.find(staged)).isNull();
        assertThat(before.copy.isClosed()).isFalse();
    }
}
