package dunlin.actors.shard;

import dunlin.actors.catalog.SetCatalog;
import dunlin.persistence.Partitioning;
import dunlin.persistence.ShardKey;
import dunlin.persistence.jdbc.Catalog;
import dunlin.persistence.jdbc.ClusterTables;
import dunlin.persistence.jdbc.SagaState;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Checks, against the database, what a commit that gives a name to another set depends on. It blocks. */
record Succession(ShardKey key, ClusterTables tables) {
    /** The set that is staged for this name under a number. */
    Optional<Catalog.Entry> staged(int stage) {
        return query(catalog -> catalog.find(SetCatalog.stagedFor(key.set(), stage)));
    }

    /** Whether a set's {@link dunlin.service.SetInfo#sequence} is still this. */
    boolean isAt(Catalog.Entry set, long sequence) {
        return set.partitioning().isSplit() ? arePartitionsAt(set.partitioning(), sequence) : set.head() == sequence;
    }

    boolean arePartitionsAt(Partitioning set, long sequence) {
        return query(catalog -> catalog.partitionEvents(set)) == sequence;
    }

    /**
     * Whether sealed shards are as they were.
     *
     * @param current what the batch has made of this name's set so far, which the database cannot tell
     */
    boolean hold(List<Catalog.Mark> sealed, @Nullable Draft current) {
        boolean includesThis = sealed.stream().anyMatch(mark -> mark.key().equals(key));
        return !(includesThis && current != null && (current.settingsChanged || !current.changes.isEmpty()))
                && query(catalog -> sealed.stream().allMatch(catalog::holds));
    }

    boolean isCuttingOver(long job) {
        return tables.later(() -> tables.jobs().find(job))
                .join()
                .filter(found -> found.state() == SagaState.CUTTING_OVER && !found.switched())
                .isPresent();
    }

    private <T> T query(Function<Catalog, T> query) {
        return tables.later(() -> query.apply(tables.sets())).join();
    }
}
