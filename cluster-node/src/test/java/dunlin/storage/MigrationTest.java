package dunlin.storage;

import static dunlin.storage.LocalNode.result;
import static org.assertj.core.api.Assertions.assertThat;

import dunlin.diskann.Bytes;
import dunlin.persistence.jdbc.Controls;
import dunlin.persistence.jdbc.Move;
import dunlin.persistence.jdbc.SagaState;
import dunlin.service.Read;
import dunlin.service.Refusal;
import java.io.IOException;
import java.util.List;
import java.util.OptionalInt;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;

class MigrationTest extends MigrationSuite {
    @Test
    void slotMovesUnderWritesWithTheSetsThatComeAndGoMeanwhile() {
        Ledger cold;
        try (LocalNode before = startFirst()) {
            cold = filled(before, "{slot}cold", 0);
        }
        LocalNode source = startFirst();
        Ledger busy = filled(source, "{slot}busiest", 0);
        Ledger still = filled(source, "{slot}still", 0);
        Ledger doomed = filled(source, "{slot}doomed", 0);
        Ledger reborn = filled(source, "{slot}reborn", 0);
        source.awaitLinked(still.key);
        List<Object> graph = graphOf(source, still);
        LocalNode target = joinOther(source, AMPLE, "1");

        throttle(source, Controls.Settings.LEAST_RATE);
        Move move = awaitCopying(target, move(target, busy, target));
        assertThat(move.state()).isEqualTo(SagaState.COPYING);
        assertThat(move.progress().sets()).isEqualTo(5);
        assertThat(move.progress().totalBytes()).isGreaterThan(5 * 300 * 4096);
        assertThat(tables.count("set_context WHERE state = 'MIGRATING'")).isEqualTo(5);
        assertThat(result(target.service.readAnyCopy(cold.key, new Read.Exists())))
                .isTrue();
        doomed.drop(target);
        reborn.drop(source);
        reborn.put(target, 7, 9);
        Ledger late = new Ledger(3, "{slot}late", 4);
        late.put(target, 0, 5);
        overwriteUntilPruned(source, busy, 300);

        var moving = new AtomicBoolean(true);
        CompletableFuture<Void> writer = inParallel(1, _ -> {
            for (int i = 0; moving.get(); i = (i + 7) % 290) {
                busy.put(i % 2 == 0 ? source : target, i, i + 5);
                busy.remove(i % 3 == 0 ? source : target, i + 3, i + 9);
            }
        });
        throttle(source, FAST);
        Move done = awaitEnd(source, move, SagaState.DONE);
        moving.set(false);
        result(writer);

        assertThat(done.progress().copiedBytes()).isEqualTo(done.progress().totalBytes());
        assertThat(tables.count("migration_event")).isEqualTo(7);
        for (Ledger set : List.of(cold, busy, still, doomed, reborn, late)) {
            set.check(source);
        }
        assertThat(source.describe(busy.key).node()).isEqualTo(target.name());
        assertThat(graphOf(source, still)).isEqualTo(graph);
        List.of(reborn, late).forEach(set -> set.drop(source));
        assertHoldsNothing(source);
        eventually(() -> assertThat(tables.leftovers() + tables.count("set_context WHERE state <> 'IN_USE'"))
                .isZero());
    }

    @Test
    void refusedAndCancelledMovesLeaveNothingAndOnlySoManyCopyAtOnce() {
        LocalNode source = startFirst();
        Ledger first = filled(source, "first", 0);
        Ledger second = filled(source, "second", 0);
        LocalNode target = joinOther(source, AMPLE, "1");
        LocalNode small = joinOther(source, 32 << 10, "1");
        result(source.migrations().configure(new Controls.Change(null, 1, Controls.Settings.LEAST_RATE)));

        assertRefused(
                        Refusal.Kind.NOT_FOUND,
                        () -> result(source.migrations().move(first.key, OptionalInt.empty(), "nobody")))
                .hasMessageContaining(small.name());
        assertRefused(Refusal.Kind.OUT_OF_MEMORY, () -> move(source, first, small))
                .hasMessageContaining("no room");
        Move running = awaitCopying(source, move(source, first, target));
        assertRefused(Refusal.Kind.STATE_CONFLICT, () -> move(small, first, source))
                .hasMessageContaining("migration " + running.id());

        Move waiting = move(source, second, target);
        // One that copies nothing passes the queue, so by its end the other has had its chance.
        Move passing = result(source.migrations().move(first.key.slot() ^ 1, small.name()));
        awaitEnd(source, passing, SagaState.DONE);
        assertThat(now(source, waiting).state()).isEqualTo(SagaState.QUEUED);
        assertRefused(
                Refusal.Kind.STATE_CONFLICT, () -> result(source.migrations().cancel(passing.id())));

        result(small.migrations().cancel(running.id()));
        assertThat(awaitEnd(source, running, SagaState.ABORTED).reason()).contains("cancelled");
        awaitCopying(source, waiting);
        result(target.migrations().cancel(waiting.id()));
        awaitEnd(source, waiting, SagaState.ABORTED);
        List.of(target, small).forEach(this::assertHoldsNothing);
        for (Ledger set : List.of(first, second)) {
            set.check(target);
            assertThat(target.describe(set.key).node()).isEqualTo(source.name());
        }
    }

    @Test
    void copyThatDiffersFromTheSourceIsNotCutOverTo() throws IOException {
        LocalNode source = startFirst();
        Ledger set = filled(source, "set", 0);
        LocalNode target = joinOther(source, AMPLE, "1");
        throttle(source, Controls.Settings.LEAST_RATE);
        Move move = awaitCopying(source, move(source, set, target));
        corruptFirstElement(source, set);
        set.put(source, 0, 1);
        throttle(source, FAST);

        assertThat(awaitEnd(source, move, SagaState.ABORTED).reason()).contains("differs from the source's");
        assertHoldsNothing(target);
        // The source finds that its own copy was the wrong one, and loads it again.
        eventually(() -> awaitEnd(source, move(source, set, target), SagaState.DONE));
        set.check(target);
    }

    @Test
    void wrongDigestInACheckpointDoesNotBlockMovesForGood() throws IOException {
        LocalNode first = startFirst();
        Ledger set = filled(first, "set", 0);
        corruptFirstElement(first, set);
        set.put(first, 0, 1);
        first.leave();
        LocalNode source = startFirst();
        set.check(source);
        LocalNode target = joinOther(source, AMPLE, "1");

        awaitEnd(source, move(source, set, target), SagaState.ABORTED);
        eventually(() -> awaitEnd(source, move(source, set, target), SagaState.DONE));
        set.check(target);
    }

    @Test
    void moveToTheReplicaCopiesNothingAndMakesTheSourceTheReplica() {
        LocalNode source = startFirst();
        Ledger set = filled(source, "set", 1);
        joinOther(source, AMPLE, "1");
        joinOther(source, AMPLE, "1");
        LocalNode replica = awaitReplicas(source, set.key, 1).getFirst();

        assertThat(awaitEnd(source, move(source, set, replica), SagaState.DONE)
                        .progress()
                        .totalBytes())
                .isZero();
        set.put(source, 0, 3);
        assertThat(awaitReplicas(source, set.key, 1)).containsExactly(source);
        set.check(source);
    }

    /** Linking in parallel never gives the same graph twice. */
    private static List<Object> graphOf(LocalNode node, Ledger set) {
        return set.seeds.keySet().stream()
                .<Object>map(name -> node.run(set.key, new Read.Links(Bytes.utf8(name))).orElseThrow().stream()
                        .map(hit -> hit.element().name())
                        .toList())
                .toList();
    }
}
