package dunlin.storage;

import static dunlin.storage.LocalNode.result;
import static org.assertj.core.api.Assertions.assertThat;

import dunlin.diskann.Bytes;
import dunlin.diskann.Element;
import dunlin.diskann.Quantization;
import dunlin.persistence.SetSettings;
import dunlin.persistence.jdbc.Controls;
import dunlin.persistence.jdbc.Job;
import dunlin.persistence.jdbc.SagaState;
import dunlin.service.Lifetime;
import dunlin.service.Refusal;
import dunlin.service.Write;
import java.util.List;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.Random;
import org.junit.jupiter.api.Test;

class RebuildTest extends LiveSetSuite {
    @Test
    void setChangesItsPartitionsAndItsCodesWhileItIsWritten() {
        LocalNode first = startFirst();
        LocalNode second = joinOther(first, AMPLE, "1");
        Ledger set = created(first, "live", 64, 1, 3000);
        Random random = new Random(1);

        for (int partitions : List.of(4, 2, 1)) {
            Job job = rebuild(second, set, partitions, partitions == 2 ? Quantization.BIN : null);
            while (!now(first, job).state().isFinal()) {
                LocalNode through = random.nextBoolean() ? first : second;
                int from = random.nextInt(3100);
                set.put(through, from, from + 5);
                set.remove(through, from / 2, from / 2 + 2);
            }
            awaitEnd(first, job, SagaState.DONE);
            assertThat(second.describe(set.key).settings().partitioning().count())
                    .isEqualTo(partitions);
            set.check(second);
        }

        assertThat(first.describe(set.key).settings().index().quantization()).isEqualTo(Quantization.BIN);
        awaitReplicas(first, set.key, 1);
        assertOnly(1);
    }

    @Test
    void versionsTimesExpiriesAndLaterSettingsStay() {
        LocalNode node = startFirst();
        Ledger set = created(node, "kept", 1024, 2, 300);
        set.put(node, 0, 20);
        throttle(node, Controls.Settings.LEAST_RATE);
        Job job = awaitCopying(node, rebuild(node, set, 3, null));

        Lifetime far = Lifetime.until(Lifetime.LATEST);
        for (int number = 0; number < 300; number += 7) {
            Lifetime lifetime = number % 2 == 0 ? far : Lifetime.fromNow(1);
            node.run(
                    set.key,
                    new Write.SetAttributes(Bytes.utf8(Ledger.name(number)), null, OptionalLong.empty(), lifetime));
        }
        node.run(set.key, new Write.Configure(OptionalInt.of(2), OptionalLong.of(60), far));
        List<Element> before = node.elements(set.key);
        assertRefused(Refusal.Kind.STATE_CONFLICT, () -> rebuild(node, set, 5, null));
        throttle(node, FAST);
        awaitEnd(node, job, SagaState.DONE);

        assertThat(node.elements(set.key)).isEqualTo(before);
        assertThat(node.describe(set.key).settings())
                .extracting(
                        SetSettings::replicas,
                        SetSettings::historySeconds,
                        SetSettings::expiresAt,
                        SetSettings::isSealed)
                .containsExactly(2, 60L, Lifetime.LATEST, false);
    }

    @Test
    void jobResumesOnAnotherNodeFromAJournalThatWasNotPruned() {
        LocalNode node = startFirst();
        Ledger set = created(node, "resumed", 1024, 1, 600);
        throttle(node, Controls.Settings.LEAST_RATE);
        Job job = awaitCopying(node, rebuild(node, set, 2, null));
        long generation = tables.number("SELECT MAX(generation) FROM vector_set");
        eventually(() -> {
            set.put(node, 0, 300);
            assertThat(tables.number("SELECT MAX(generation) FROM vector_set")).isGreaterThan(generation + 2);
        });
        node.close();

        LocalNode next = startElsewhere();
        throttle(next, FAST);

        awaitEnd(next, job, SagaState.DONE);
        set.check(next);
        assertOnly(3);
    }

    @Test
    void jobThatIsCancelledOrLosesItsSetLeavesNothing() {
        LocalNode node = startFirst();
        Ledger set = created(node, "stays", 1024, 1, 600);
        throttle(node, Controls.Settings.LEAST_RATE);

        Job cancelled = awaitCopying(node, rebuild(node, set, 2, null));
        result(node.jobs().cancel(cancelled.id()));
        assertThat(awaitEnd(node, cancelled, SagaState.ABORTED).reason()).isEqualTo("it was cancelled");
        set.check(node);
        assertOnly(1);

        Job orphan = awaitCopying(node, rebuild(node, set, 2, null));
        set.drop(node);
        throttle(node, FAST);
        assertThat(awaitEnd(node, orphan, SagaState.ABORTED).reason()).contains("deleted");
        assertOnly(0);
    }

    @Test
    void elementsThatDoNotFitTheNewSettingsAbortTheJob() {
        LocalNode node = startFirst();
        Ledger set = created(node, "floats", 4, 1, 10);

        Job job = awaitEnd(node, rebuild(node, set, 0, Quantization.XPREQ8), SagaState.ABORTED);

        assertThat(job.reason()).contains("whole numbers from 0 to 255");
        set.check(node);
        assertOnly(1);
    }

    @Test
    void jobIsRefusedUpFrontWithoutRoom() {
        LocalNode node = start(data, tables.url(), 8 << 20);
        Ledger set = created(node, "large", 2048, 1, 1000);

        assertRefused(Refusal.Kind.OUT_OF_MEMORY, () -> rebuild(node, set, 0, Quantization.NOQUANT))
                .hasMessageContaining("has no room");
        assertThat(tables.count("job")).isZero();
    }

    private static Job awaitCopying(LocalNode node, Job job) {
        eventually(() -> assertThat(now(node, job).progress().copied()).isPositive());
        return job;
    }
}
