package dunlin.actors.catalog;

import dunlin.diskann.Bytes;
import dunlin.persistence.Partitioning;
import dunlin.persistence.SetKey;
import dunlin.persistence.jdbc.Catalog;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.stream.Collectors;

/** The shards that hold a set's elements: its partitions, or else the one shard under its own key. */
public record Layout(SetKey set, Partitioning partitioning) {
    public static Layout plain(SetKey set) {
        return new Layout(set, Partitioning.NONE);
    }

    /** As the database has them, for those of the sets that are partitioned. It blocks. */
    public static Map<SetKey, Layout> stored(Catalog catalog, List<SetKey> sets) {
        return sets.stream()
                .distinct()
                .flatMap(set -> catalog.find(set).stream())
                .filter(entry -> entry.partitioning().isSplit())
                .collect(Collectors.toMap(Catalog.Entry::key, entry -> new Layout(entry.key(), entry.partitioning())));
    }

    /** The key under which clients know the set of a partition. */
    public static SetKey setOf(SetKey partition) {
        return partition.whole();
    }

    /** Empty for a shard that is no partition. */
    public static OptionalInt indexOf(SetKey shard) {
        return shard.isPartition() ? OptionalInt.of(shard.partitionIndex()) : OptionalInt.empty();
    }

    public List<SetKey> shards() {
        return partitioning.keys(set);
    }

    public SetKey shard(int index) {
        return partitioning.isSplit() ? set.partition(partitioning.family(), index) : set;
    }

    /** The index of the shard that holds an element. */
    public int indexOf(Bytes element) {
        return partitioning.indexOf(element);
    }
}
