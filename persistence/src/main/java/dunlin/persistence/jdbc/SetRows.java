package dunlin.persistence.jdbc;

import static java.util.Objects.requireNonNull;

import dunlin.diskann.Bytes;
import dunlin.diskann.Revision;
import dunlin.persistence.Micros;
import dunlin.persistence.Partitioning;
import dunlin.persistence.SetKey;
import dunlin.persistence.SetSettings;
import dunlin.persistence.ShardKey;
import dunlin.persistence.StorageException;
import dunlin.persistence.context.Context;
import dunlin.persistence.database.Sql;
import dunlin.persistence.format.Event;
import java.sql.SQLException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What one commit does to the table of sets, and to the tables that follow it. All that can be fenced is checked first,
 * since work that is fenced must have changed nothing.
 */
record SetRows(Sql sql, Commit commit, long seq) {
    /** The database is part of it, so that nothing reaches a restored set under the key that it was staged at. */
    private static final String AT_HEAD = " WHERE id = ? AND db = ? AND head = ? AND NOT deleted";

    private static final String LOCK = "UPDATE vector_set SET head = head" + AT_HEAD;

    /** Gives the set that the key names afterwards. */
    long write(Contexts contexts) throws SQLException {
        lockConditions();
        advanceHead();
        long lineage = commit.dropped == null ? History.NO_LINEAGE : drop(commit.dropped);
        if (commit.conditions.job() != Job.NONE) {
            Jobs.markSwitched(sql, commit.conditions.job());
        }
        return switch (commit.content) {
            case null -> Commit.NO_SET;
            case Commit.Adoption(Catalog.Entry staged) -> adopt(staged, lineage);
            case Commit.Append append -> append(append, contexts);
        };
    }

    /** Adds an event with new settings to a shard whose entity has no part in the commit. */
    static void appendSettings(Sql sql, long setId, SetSettings settings) throws SQLException {
        long next = sql.number("UPDATE vector_set SET head = head + 1 WHERE id = ? RETURNING head", setId);
        insertEvent(sql, setId, next, new Event(settings, List.of(), Micros.now()).encode());
    }

    static void insertEvent(Sql sql, long setId, long seq, byte[] event) throws SQLException {
        sql.update("INSERT INTO journal (set_id, seq, event) VALUES (?, ?, ?)", setId, seq, event);
    }

    /** Copies to the row of a new head what must be known of a set that is not loaded. */
    static void outline(Sql sql, long setId, SetSettings settings) throws SQLException {
        Partitioning partitioning = settings.partitioning();
        if (partitioning.isSplit() || settings.expiresAt() != Revision.NEVER || settings.historySeconds() != 0) {
            sql.update(
                    "UPDATE vector_set SET partitions = ?, family = ?, expires_at = ?, history_seconds = ? WHERE id = ?",
                    partitioning.count(),
                    partitioning.family(),
                    settings.expiresAt(),
                    settings.historySeconds(),
                    setId);
        }
        outlineAlias(sql, setId, settings);
    }

    static void outlineAlias(Sql sql, long setId, SetSettings settings) throws SQLException {
        Bytes target = settings.aliasOf();
        if (target != null) {
            sql.update("UPDATE vector_set SET alias_of = ? WHERE id = ?", target.array(), setId);
        }
    }

    private void lockConditions() throws SQLException {
        Commit.Unchanged partitions = commit.conditions.partitions();
        require(partitions == null || Families.lockEvents(sql, partitions.set()) == partitions.events());
        for (Catalog.Mark mark : commit.conditions.sealed()) {
            SetKey key = mark.key().encoded();
            require(sql.update(
                            LOCK + " AND name = ?",
                            mark.id(),
                            key.database(),
                            mark.head(),
                            key.name().array())
                    == 1);
        }
        if (commit.content instanceof Commit.Adoption(Catalog.Entry staged)) {
            String nameIsFree =
                    " AND NOT EXISTS (SELECT 1 FROM vector_set v WHERE NOT v.deleted AND v.db = ? AND v.name = ? AND v.id <> ?)";
            SetKey name = staged.key().set();
            require(sql.update(
                            LOCK + nameIsFree,
                            staged.id(),
                            staged.key().encoded().database(),
                            staged.head(),
                            name.database(),
                            name.name().array(),
                            commit.setId)
                    == 1);
        }
        require(commit.conditions.job() == Job.NONE || Jobs.lockForSwitch(sql, commit.conditions.job()));
    }

    private void advanceHead() throws SQLException {
        String advance = "UPDATE vector_set SET head = ?, deleted = ?" + AT_HEAD;
        require(commit.setId == Commit.NO_SET
                || sql.update(
                                advance,
                                seq,
                                commit.dropped != null,
                                commit.setId,
                                commit.key.encoded().database(),
                                seq - 1)
                        == 1);
    }

    /** Gives the lineage of the set's history. */
    private long drop(Partitioning partitioning) throws SQLException {
        if (partitioning.isSplit()) {
            Families.delete(sql, partitioning);
        }
        return commit.key instanceof ShardKey.Named(SetKey name)
                ? History.end(sql, name, Micros.now())
                : History.NO_LINEAGE;
    }

    private long adopt(Catalog.Entry staged, long lineage) throws SQLException {
        sql.update(
                "UPDATE vector_set SET db = ? WHERE id = ?",
                commit.key.encoded().database(),
                staged.id());
        History.begin(sql, staged.id(), lineage);
        return staged.id();
    }

    private long append(Commit.Append append, Contexts contexts) throws SQLException {
        Context newContext = append.newContext();
        long id = newContext == null ? commit.setId : insertRow();
        insertEvent(sql, id, seq, append.event());
        SetSettings settings = append.settings();
        if (newContext != null) {
            contexts.record(sql, id, newContext);
            create(id, requireNonNull(settings), append.renamed());
        } else if (settings != null && !commit.key.isPartition()) {
            change(id, settings);
        }
        return id;
    }

    private long insertRow() throws SQLException {
        SetKey key = commit.key.encoded();
        long id = sql.number(
                "INSERT INTO vector_set (db, name, slot, first_seq, head) VALUES (?, ?, ?, ?, ?) ON CONFLICT DO NOTHING RETURNING id",
                key.database(),
                key.name().array(),
                commit.key.slot(),
                seq,
                seq);
        require(id != Commit.NO_SET);
        return id;
    }

    private void create(long id, SetSettings settings, @Nullable SetKey renamed) throws SQLException {
        outline(sql, id, settings);
        long lineage = History.NO_LINEAGE;
        if (renamed != null) {
            lineage = History.end(sql, renamed, Micros.now());
            new Renaming(renamed, commit.key, settings).apply(sql, commit.conditions.sealed());
        } else if (settings.partitioning().isSplit()) {
            Families.create(sql, commit.key, settings);
        }
        if (settings.historySeconds() != 0 && !commit.key.isStaged()) {
            History.begin(sql, id, lineage);
        }
    }

    private void change(long id, SetSettings settings) throws SQLException {
        long before = sql.number(
                "UPDATE vector_set SET expires_at = ? WHERE id = ? RETURNING history_seconds",
                settings.expiresAt(),
                id);
        outlineAlias(sql, id, settings);
        if (before != settings.historySeconds()) {
            sql.update("UPDATE vector_set SET history_seconds = ? WHERE id = ?", settings.historySeconds(), id);
            if (commit.key instanceof ShardKey.Named(SetKey name)) {
                History.resize(sql, id, name, settings.historySeconds());
            }
        }
    }

    private static void require(boolean condition) {
        if (!condition) {
            throw StorageException.fenced();
        }
    }
}
