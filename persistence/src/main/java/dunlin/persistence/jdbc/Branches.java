package dunlin.persistence.jdbc;

import dunlin.persistence.SetKey;
import dunlin.persistence.SetSettings;
import dunlin.persistence.ShardKey;
import dunlin.persistence.StorageException;
import dunlin.persistence.checkpoint.Generation;
import dunlin.persistence.checkpoint.Transfer;
import dunlin.persistence.database.Database;
import dunlin.persistence.database.Sql;
import java.sql.SQLException;
import java.util.List;

/**
 * Makes the rows of a copy. Each of its shards is a <em>branch</em>: a checkpoint of one of the source's shards, the events
 * after it, and then an event with the copy's own settings. A branch's row is marked as deleted until it is whole, so nothing
 * loads it too soon, and it is purged if the job lets go of it.
 */
public final class Branches {
    private static final long EVENTS_AT_ONCE = 1000;
    private static final long BYTES_AT_ONCE = 8 << 20;

    private final Database database;

    Branches(Database database) {
        this.database = database;
    }

    /** The sequence number of a shard's first event, even if the shard is deleted. */
    public long firstSequence(long setId) {
        return database.read(sql -> sql.number("SELECT first_seq FROM vector_set WHERE id = ?", setId));
    }

    /** Gives a shard of the source its branch, from a checkpoint or from 0 for none, unless it has one. */
    public void reserve(Job job, long setId, int generation, long upTo) {
        SetKey stage = job.order().stage().encoded();
        String shard = " WHERE job = ? AND set_id = ? AND branch_id = 0";
        database.write(sql -> {
            if (sql.update("UPDATE job_shard SET generation = ?, up_to = ?" + shard, generation, upTo, job.id(), setId)
                    == 0) {
                return 0;
            }
            long id = sql.number(
                    "INSERT INTO vector_set (db, name, slot, first_seq, head, generation, deleted)"
                            + " SELECT ?, ?, 0, first_seq, ?, ?, TRUE FROM vector_set WHERE id = ? RETURNING id",
                    stage.database(),
                    stage.name().array(),
                    upTo,
                    generation,
                    setId);
            return sql.update("UPDATE job_shard SET branch_id = ?" + shard, id, job.id(), setId);
        });
    }

    /** Copies a shard's events from after one, a few megabytes at a time. The transfer hears of each run of them. */
    public void copyEvents(Job.Shard shard, long after, Transfer transfer) {
        String range = " FROM journal WHERE set_id = ? AND seq > ? AND seq <= ?";
        String insert =
                "INSERT INTO journal (set_id, seq, event) SELECT ?, seq, event" + range + " ON CONFLICT DO NOTHING";
        for (long last = after; last < shard.upTo(); ) {
            long from = last;
            List<Long> lengths = database.read(sql -> sql.list(
                    "SELECT LENGTH(event)" + range + " ORDER BY seq",
                    row -> row.getLong(1),
                    shard.setId(),
                    from,
                    Math.min(shard.upTo(), from + EVENTS_AT_ONCE)));
            if (lengths.isEmpty()) {
                throw StorageException.damaged("event " + (from + 1) + " is missing from the journal");
            }
            long bytes = 0;
            for (int i = 0; i < lengths.size() && bytes < BYTES_AT_ONCE; i++, last++) {
                bytes += lengths.get(i);
            }
            long to = last;
            database.requireRoom(bytes);
            database.write(
                    fenced(generationOf(shard), sql -> sql.update(insert, shard.branchId(), shard.setId(), from, to)));
            transfer.loaded(0, bytes);
        }
    }

    /**
     * Makes the branches the shards of the job's staged set, unless they are already.
     *
     * @return false if their database has been flushed since they were reserved, which has then deleted them
     */
    public boolean publish(Job job, SetSettings settings) {
        ShardKey.Staged stage = job.order().stage();
        return database.write(sql -> {
            if (!Jobs.lockAt(sql, job.id(), SagaState.COPYING)) {
                throw StorageException.fenced();
            }
            List<Job.Shard> shards = Jobs.shards(sql, job.id());
            long firstId = shards.getFirst().branchId();
            // The update waits for a flush that is under way.
            if (sql.update("UPDATE vector_set SET head = head WHERE id = ? AND deleted", firstId) == 0) {
                return true;
            }
            if (firstId
                    <= sql.number(
                            "SELECT up_to FROM db_flush WHERE db = ?",
                            stage.set().database())) {
                return false;
            }
            for (int index = 0; index < shards.size(); index++) {
                publish(sql, shards.get(index), settings.partitioning().shard(stage, index), settings);
            }
            SetRows.outline(
                    sql, settings.partitioning().isSplit() ? insertHead(sql, stage, settings) : firstId, settings);
            return true;
        });
    }

    /** The fence of all that is copied into a branch. */
    public static Generation generationOf(Job.Shard shard) {
        return new Generation(shard.branchId(), shard.generation());
    }

    /** Makes work fail as fenced once the branch is published, or its job has let go of it. */
    public static <T> Sql.Work<T> fenced(Generation branch, Sql.Work<T> work) {
        String check = "UPDATE vector_set SET generation = generation WHERE id = ? AND generation = ? AND deleted";
        return sql -> {
            if (sql.update(check, branch.setId(), branch.number()) == 0) {
                throw StorageException.fenced();
            }
            return work.run(sql);
        };
    }

    private static void publish(Sql sql, Job.Shard shard, ShardKey key, SetSettings settings) throws SQLException {
        sql.update(
                "INSERT INTO checkpoint (set_id, generation, manifest) SELECT ?, generation, manifest FROM checkpoint WHERE set_id = ? AND generation = ?",
                shard.branchId(),
                shard.setId(),
                shard.generation());
        sql.update(
                "UPDATE vector_set SET db = ?, name = ?, slot = ?, family = ?, deleted = FALSE WHERE id = ?",
                key.encoded().database(),
                key.encoded().name().array(),
                key.slot(),
                settings.partitioning().family(),
                shard.branchId());
        SetRows.appendSettings(sql, shard.branchId(), settings);
    }

    private static long insertHead(Sql sql, ShardKey key, SetSettings settings) throws SQLException {
        long id = sql.number(
                "INSERT INTO vector_set (db, name, slot, first_seq, head) VALUES (?, ?, ?, 1, 0) RETURNING id",
                key.encoded().database(),
                key.encoded().name().array(),
                key.slot());
        SetRows.appendSettings(sql, id, settings);
        return id;
    }
}
