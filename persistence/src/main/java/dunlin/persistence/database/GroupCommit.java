package dunlin.persistence.database;

import static java.util.Objects.requireNonNull;

import dunlin.persistence.FaultPoint;
import dunlin.persistence.StorageException;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executor;

/**
 * Runs whatever work has gathered, across sets, in one transaction and so with one sync. Work that is
 * fenced must say so before it changes anything. Any other failure but a timeout has each piece retried alone, so it fails
 * no other.
 */
public final class GroupCommit implements AutoCloseable {
    private static final long MOST_BYTES = 8 << 20;

    private final Database database;
    private final Queue<Piece> queue = new ConcurrentLinkedQueue<>();
    private final Executor thread;

    /** The pieces of the transaction under way. Only the thread uses it. */
    private final List<Piece> group = new ArrayList<>();

    private volatile boolean closed;

    private record Piece(Sql.Work<Long> work, long bytes, CompletableFuture<Long> result) {}

    /** @param thread runs one task at a time */
    public GroupCommit(Database database, Executor thread) {
        this.database = database;
        this.thread = thread;
    }

    /** Completes after the sync, and before any later work runs. */
    public CompletableFuture<Long> submit(long bytes, Sql.Work<Long> work) {
        Piece piece = new Piece(work, bytes, new CompletableFuture<>());
        if (closed) {
            return CompletableFuture.failedFuture(Database.awayFailure());
        }
        queue.add(piece);
        try {
            thread.execute(this::commitNext);
        } catch (RuntimeException | Error e) {
            if (queue.remove(piece)) {
                throw e;
            }
        }
        return piece.result();
    }

    /** Returns once all that was submitted has ended. */
    @Override
    public void close() {
        if (!closed) {
            closed = true;
            CompletableFuture.runAsync(() -> {}, thread).join();
        }
    }

    /** There is one call for each piece, so each call must answer at least one, even with a full heap. */
    private void commitNext() {
        Piece piece = queue.poll();
        long bytes = 0;
        try {
            while (piece != null) {
                group.add(piece);
                bytes += piece.bytes();
                piece = bytes < MOST_BYTES ? queue.poll() : null;
            }
        } catch (OutOfMemoryError e) {
            requireNonNull(piece).result().completeExceptionally(e);
        }
        try {
            if (!group.isEmpty()) {
                commit(group);
            }
        } finally {
            group.clear();
        }
    }

    private void commit(List<Piece> pieces) {
        boolean committed = false;
        try {
            List<Runnable> replies = database.write(sql -> run(pieces, sql));
            committed = true;
            FaultPoint.AFTER_COMMIT.reach();
            replies.forEach(Runnable::run);
        } catch (RuntimeException | Error e) {
            boolean retry = !committed
                    && pieces.size() > 1
                    && e instanceof StorageException failure
                    && failure.kind() != StorageException.Kind.OUTCOME_UNKNOWN
                    && !ConnectionPool.hasTimedOut(failure);
            // By index, since an iterator would need memory.
            for (int i = 0; i < pieces.size(); i++) {
                if (retry) {
                    commit(List.of(pieces.get(i)));
                } else {
                    pieces.get(i).result().completeExceptionally(committed ? ConnectionPool.outcomeUnknown(e) : e);
                }
            }
        }
    }

    private static List<Runnable> run(List<Piece> pieces, Sql sql) throws SQLException {
        List<Runnable> replies = new ArrayList<>();
        for (Piece piece : pieces) {
            try {
                long result = piece.work().run(sql);
                replies.add(() -> piece.result().complete(result));
            } catch (StorageException fenced) {
                replies.add(() -> piece.result().completeExceptionally(fenced));
            }
        }
        FaultPoint.BEFORE_COMMIT.reach();
        return replies;
    }
}
