package dunlin.persistence.jdbc;

import dunlin.persistence.SetKey;
import dunlin.persistence.SetSettings;
import dunlin.persistence.ShardKey;
import dunlin.persistence.database.Sql;
import java.sql.SQLException;
import java.util.List;

/**
 * Hands the shards of one set to a new head, in that head's first commit. They keep their ids, and so their journals,
 * checkpoints and files, and they keep their slots. Only their keys change, so a request under the old name finds none.
 *
 * @param settings of the new head
 */
record Renaming(SetKey from, ShardKey to, SetSettings settings) {
    /** @param sealed has the old head, its partitions and its aliases, which are all locked */
    void apply(Sql sql, List<Catalog.Mark> sealed) throws SQLException {
        boolean hadPartitions = sealed.stream()
                .anyMatch(mark -> mark.key().isPartition() && mark.key().set().equals(from));
        for (Catalog.Mark mark : sealed) {
            SetKey name = mark.key().set();
            if (name.equals(to.set())) {
                // It belongs to the set that is replaced.
                continue;
            }
            if (!name.equals(from)) {
                SetSettings alias = SetSettings.forAliasOf(to.set().name());
                SetRows.appendSettings(sql, mark.id(), alias);
                SetRows.outlineAlias(sql, mark.id(), alias);
            } else if (mark.key() instanceof ShardKey.Partition partition) {
                handOver(sql, mark.id(), partition.index());
            } else if (hadPartitions) {
                sql.update("UPDATE vector_set SET deleted = TRUE WHERE id = ?", mark.id());
            } else {
                handOver(sql, mark.id(), 0);
            }
        }
    }

    private void handOver(Sql sql, long setId, int index) throws SQLException {
        SetKey key = settings.partitioning().shard(to, index).encoded();
        sql.update(
                "UPDATE vector_set SET db = ?, name = ?, family = ?, expires_at = 0, history_seconds = 0 WHERE id = ?",
                key.database(),
                key.name().array(),
                settings.partitioning().family(),
                setId);
        SetRows.appendSettings(sql, setId, settings);
    }
}
