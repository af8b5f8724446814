package dunlin.storage;

import static dunlin.storage.LocalNode.result;
import static org.assertj.core.api.Assertions.assertThat;

import dunlin.diskann.Bytes;
import dunlin.diskann.Element;
import dunlin.diskann.Hit;
import dunlin.migration.job.SetJobs;
import dunlin.persistence.jdbc.Controls;
import dunlin.persistence.jdbc.Job;
import dunlin.persistence.jdbc.SagaState;
import dunlin.service.Read;
import dunlin.service.Refusal;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class CopyTest extends LiveSetSuite {
    @Test
    void copyHasTheSameGraphAndThenGoesItsOwnWay() {
        LocalNode first = startFirst();
        LocalNode second = joinOther(first, AMPLE, "1");
        for (int partitions : List.of(1, 3)) {
            Ledger set = created(first, "trunk-" + partitions, 256, partitions, 1500);
            first.awaitLinked(set.key);
            Ledger branch = set.as("branch-" + partitions);
            List<Element> elements = first.elements(set.key);
            Read.Links links = new Read.Links(Bytes.utf8(Ledger.name(7)));
            Optional<List<Hit>> neighbours = first.run(set.key, links);

            Job job = copy(second, set, branch, false, Optional.empty());
            set.remove(first, 0, 100);
            awaitEnd(first, job, SagaState.DONE);

            assertThat(first.describe(branch.key).pending()).isZero();
            assertThat(first.run(branch.key, links)).isEqualTo(neighbours);
            assertThat(second.elements(branch.key)).isEqualTo(elements);
            branch.put(second, 1400, 1600);
            set.check(second);
            set.drop(first);
            branch.check(first);
        }
        assertOnly(1 + 4);
        Ledger branch = new Ledger("branch-3", 256);
        List<Element> elements = first.elements(branch.key);
        second.leave();
        first.close();

        assertThat(startElsewhere().elements(branch.key)).isEqualTo(elements);
    }

    @Test
    void copyReplacesOnlyWhenAsked() {
        LocalNode node = startFirst();
        Ledger set = rename(node, created(node, "first", 4, 1, 10), "source");
        Ledger other = created(node, "target", 8, 2, 5);

        assertRefused(Refusal.Kind.STATE_CONFLICT, () -> copy(node, set, other, false, Optional.empty()));
        other.check(node);
        awaitEnd(node, copy(node, set, other, true, Optional.empty()), SagaState.DONE);

        set.as("target").check(node);
        assertOnly(2 + 1);
    }

    @Test
    void copyThatIsCancelledOrFlushedOrTooLateLeavesNothing() {
        LocalNode node = startFirst();
        Ledger set = created(node, "source", 1024, 1, 300);
        Ledger elsewhere = new Ledger(1, "copy", 4);
        throttle(node, Controls.Settings.LEAST_RATE);

        Job cancelled = awaitCopying(node, copy(node, set, elsewhere, false, Optional.empty()));
        result(node.jobs().cancel(cancelled.id()));
        awaitEnd(node, cancelled, SagaState.ABORTED);

        Job flushed = awaitCopying(node, copy(node, set, elsewhere, false, Optional.empty()));
        result(node.service.flush(1, 1));
        Job late = awaitCopying(node, copy(node, set, elsewhere, false, Optional.empty()));
        elsewhere.put(node, 0, 3);
        throttle(node, FAST);

        assertThat(awaitEnd(node, flushed, SagaState.ABORTED).reason()).contains("flushed");
        assertThat(awaitEnd(node, late, SagaState.ABORTED).reason()).isEqualTo(SetJobs.NAME_TAKEN);
        elsewhere.check(node);
        assertOnly(2);
    }

    private static Job awaitCopying(LocalNode node, Job job) {
        eventually(() -> assertThat(now(node, job).state()).isEqualTo(SagaState.COPYING));
        return job;
    }
}
