package dunlin.persistence.jdbc;

import dunlin.diskann.Bytes;
import dunlin.persistence.SetKey;
import dunlin.persistence.ShardKey;
import dunlin.persistence.StorageException;
import dunlin.persistence.checkpoint.Retention;
import dunlin.persistence.database.Database;
import dunlin.persistence.database.Sql;
import dunlin.persistence.format.Parts;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;

/** The tables of jobs and of the shards that they read. Their events are in a {@link SagaLog}. */
public final class Jobs {
    private static final String SHARD = " WHERE job = ? AND set_id = ?";

    private final Database database;

    Jobs(Database database) {
        this.database = database;
    }

    public SagaLog log() {
        return new SagaLog(database, SagaLog.Kind.JOB);
    }

    /**
     * Queues a job, and has its source keep what it will read. It is empty for a set that is being rebuilt already.
     *
     * @throws StorageException as fenced if one of the shards has gone
     */
    public Optional<Job> add(Job.Order order, List<Long> shards, long total) {
        return database.write(sql -> {
            Optional<Job> added = insert(sql, order, total);
            if (added.isPresent()) {
                hold(sql, added.get(), shards);
            }
            return added;
        });
    }

    public Optional<Job> find(long id) {
        return select("id = ?", id).stream().findFirst();
    }

    /** Those that have not ended, oldest first. */
    public List<Job> active() {
        return select("active ORDER BY id");
    }

    /** Newest first, from below an id. */
    public List<Job> below(long id, boolean activeOnly, int limit) {
        return select((activeOnly ? "active AND " : "") + "id < ? ORDER BY id DESC LIMIT ?", id, limit);
    }

    /** In the order of the partitions. There are none once the job has let go of them. */
    public List<Job.Shard> shards(long id) {
        return database.read(sql -> shards(sql, id));
    }

    public void report(long id, Job.Progress progress) {
        database.write(sql -> report(sql, id, progress));
    }

    /** For a rebuild that has stored a shard's elements up to a name. */
    public void scanned(long id, long setId, Bytes name, Job.Progress progress) {
        database.write(sql -> sql.update("UPDATE job_shard SET scanned_to = ?" + SHARD, name.array(), id, setId)
                + report(sql, id, progress));
    }

    /** For a rebuild that has applied a shard's events up to one, which may then be pruned. */
    public void applied(long id, long setId, long seq) {
        database.write(sql ->
                sql.update("UPDATE job_shard SET held_after = ?" + SHARD + " AND held_after < ?", seq, id, setId, seq));
    }

    /** Lets the source be pruned, and has the rows of an unfinished copy purged. Nothing more can be copied into those. */
    public void release(long id) {
        database.write(sql -> sql.update(
                        "UPDATE vector_set SET generation = generation + 1 WHERE deleted AND id IN (SELECT branch_id FROM job_shard WHERE job = ?)",
                        id)
                + sql.update("DELETE FROM job_shard WHERE job = ?", id));
        database.noteDeletion();
    }

    static List<Job.Shard> shards(Sql sql, long id) throws SQLException {
        return sql.list(
                "SELECT set_id, held_after, scanned_to, generation, up_to, branch_id FROM job_shard WHERE job = ? ORDER BY set_id",
                row -> new Job.Shard(
                        row.getLong(1),
                        row.getLong(2),
                        Sql.bytesOrNull(row, 3),
                        row.getInt(4),
                        row.getLong(5),
                        row.getLong(6)),
                id);
    }

    /** See {@link Retention#heldAfter}. */
    static long heldAfter(Sql sql, long setId) throws SQLException {
        return sql.number(
                "SELECT COALESCE(MIN(held_after), ?) FROM job_shard WHERE set_id = ?",
                Retention.NONE.heldAfter(),
                setId);
    }

    /** Tells whether the job is at a step, and keeps it there until the transaction ends. */
    static boolean lockAt(Sql sql, long id, SagaState state) throws SQLException {
        return sql.update("UPDATE job SET head = head WHERE id = ? AND state = ? AND NOT switched", id, state.name())
                == 1;
    }

    static boolean lockForSwitch(Sql sql, long id) throws SQLException {
        return lockAt(sql, id, SagaState.CUTTING_OVER);
    }

    static void markSwitched(Sql sql, long id) throws SQLException {
        sql.update("UPDATE job SET switched = TRUE WHERE id = ?", id);
    }

    /**
     * Raising a shard's generation fences a checkpoint that is pruning it, and does not know of the job yet. A rebuild needs
     * no such fence, since pruning never goes past the head. The heads are read in one statement, so they are of one moment.
     */
    private static void hold(Sql sql, Job job, List<Long> shards) throws SQLException {
        boolean copies = job.order().kind() == Job.Kind.COPY;
        boolean isPast = job.order().asOf() != Job.NOW;
        String rows = " WHERE id IN " + Sql.listOf(shards)
                + (isPast ? " AND id IN (SELECT set_id FROM set_history)" : " AND NOT deleted");
        // The head of a deleted set may count the commit that deleted it, which has no event.
        String lastEvent = isPast ? "COALESCE((SELECT MAX(seq) FROM journal WHERE set_id = id), 0)" : "head";
        sql.update("UPDATE vector_set SET generation = generation + " + (copies ? 1 : 0) + rows);
        String insert = "INSERT INTO job_shard (job, set_id, held_after, up_to) SELECT ?, id, %s, %s FROM vector_set%s"
                .formatted(copies ? "0" : "head", lastEvent, rows);
        if (sql.update(insert, job.id()) != shards.size()) {
            throw StorageException.fenced();
        }
    }

    private static Optional<Job> insert(Sql sql, Job.Order order, long total) throws SQLException {
        long now = System.currentTimeMillis();
        SetKey target = order.stage().set();
        List<Job> added = sql.list(
                "INSERT INTO job (kind, db, name, source_id, target_db, target_name, stage, replaces, as_of, settings, total,"
                        + " created_at, updated_at) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)"
                        + " ON CONFLICT DO NOTHING RETURNING *",
                Jobs::job,
                order.kind().name(),
                order.source().database(),
                order.source().name().array(),
                order.sourceId(),
                target.database(),
                target.name().array(),
                order.stage().restore(),
                order.replaces(),
                order.asOf(),
                Optional.ofNullable(order.settings())
                        .map(Parts::ofSettings)
                        .orElse(Bytes.EMPTY)
                        .array(),
                total,
                now,
                now);
        return added.stream().findFirst();
    }

    private static int report(Sql sql, long id, Job.Progress progress) throws SQLException {
        return sql.update(
                "UPDATE job SET copied = ?, total = ?, lag = ?, updated_at = ? WHERE id = ? AND active",
                progress.copied(),
                progress.total(),
                progress.lag(),
                System.currentTimeMillis(),
                id);
    }

    private List<Job> select(String condition, Object... parameters) {
        return database.read(sql -> sql.list("SELECT * FROM job WHERE " + condition, Jobs::job, parameters));
    }

    private static Job job(ResultSet row) throws SQLException {
        Bytes settings = bytes(row, "settings");
        var order = new Job.Order(
                Job.Kind.valueOf(row.getString("kind")),
                new SetKey(row.getInt("db"), bytes(row, "name")),
                row.getLong("source_id"),
                new ShardKey.Staged(
                        new SetKey(row.getInt("target_db"), bytes(row, "target_name")), row.getInt("stage")),
                row.getBoolean("replaces"),
                row.getLong("as_of"),
                settings.isEmpty() ? null : Parts.settings(settings));
        return new Job(
                row.getLong("id"),
                order,
                SagaState.valueOf(row.getString("state")),
                row.getString("reason"),
                row.getBoolean("cancelled"),
                row.getBoolean("switched"),
                new Job.Progress(row.getLong("copied"), row.getLong("total"), row.getLong("lag")),
                row.getLong("created_at"),
                row.getLong("updated_at"));
    }

    private static Bytes bytes(ResultSet row, String column) throws SQLException {
        return Bytes.wrap(Sql.bytes(row, row.findColumn(column)));
    }
}
