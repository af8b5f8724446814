package dunlin.storage;

import static dunlin.storage.LocalNode.result;
import static org.assertj.core.api.Assertions.assertThat;

import dunlin.cluster.Applicant;
import dunlin.diskann.Bytes;
import dunlin.diskann.Quantization;
import dunlin.migration.job.Reshaping;
import dunlin.persistence.jdbc.Job;
import dunlin.persistence.jdbc.SagaState;
import dunlin.service.Confinement;
import dunlin.service.Lifetime;
import dunlin.service.SetOptions;
import dunlin.service.Write;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** For tests that rename, rebuild and copy sets. */
abstract class LiveSetSuite extends MigrationSuite {
    @Override
    LocalNode start(Path dataFolder, String url, long budget) {
        return withJobs(super.start(dataFolder, url, budget));
    }

    @Override
    LocalNode join(String url, long budget, Applicant applicant) {
        return withJobs(super.join(url, budget, applicant));
    }

    static Ledger created(LocalNode node, String name, int dimensions, int partitions, int size) {
        Ledger set = new Ledger(name, dimensions);
        node.run(set.key, set.creation(partitions));
        set.put(node, 0, size);
        return set;
    }

    static void keepHistory(LocalNode node, Ledger set, long seconds) {
        node.run(set.key, new Write.Configure(OptionalInt.empty(), OptionalLong.of(seconds), Lifetime.KEEP));
    }

    static CompletableFuture<Boolean> renaming(LocalNode node, Ledger set, String to, boolean replace) {
        return node.names().rename(set.key, Bytes.utf8(to), replace, Confinement.NONE);
    }

    static Ledger rename(LocalNode node, Ledger set, String to) {
        assertThat(result(renaming(node, set, to, true))).isTrue();
        return set.as(to);
    }

    /** Gives the set as it is seen through the alias. */
    static Ledger alias(LocalNode node, String alias, Ledger set) {
        Ledger seen = set.as(alias);
        result(node.names().alias(seen.key, set.key.name(), Confinement.NONE));
        return seen;
    }

    static Job rebuild(LocalNode node, Ledger set, int partitions, @Nullable Quantization quantization) {
        var change = new Reshaping(new SetOptions(null, quantization, null, 0, 0, 0, partitions), false);
        return result(node.jobs().rebuild(set.key, change, Confinement.NONE));
    }

    static Job copy(LocalNode node, Ledger from, Ledger to, boolean replace, Optional<Instant> asOf) {
        return result(node.jobs().copy(from.key, to.key, replace, asOf, Confinement.NONE));
    }

    static Job now(LocalNode node, Job job) {
        return result(node.jobs().find(job.id())).orElseThrow();
    }

    static Job awaitEnd(LocalNode node, Job job, SagaState expected) {
        eventually(
                () -> assertThat(now(node, job)).matches(found -> found.state().isFinal()));
        Job ended = now(node, job);
        assertThat(ended.state()).as(ended.reason()).isEqualTo(expected);
        return ended;
    }

    /** The rows of the sets that exist are all that is left. */
    void assertOnly(int liveRows) {
        eventually(() -> {
            assertThat(tables.count("vector_set")).isEqualTo(liveRows);
            assertThat(tables.leftovers()).isZero();
        });
    }

    private static LocalNode withJobs(LocalNode node) {
        var _ = node.jobs();
        return node;
    }
}
