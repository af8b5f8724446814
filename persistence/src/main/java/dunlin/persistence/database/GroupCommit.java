package dunlin.persistence.database;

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
 * fenced must say so before it changes anything. Any other failure has each piece retried alone, so it fails no other.
 */
public final class GroupCommit implements AutoCloseable {
    private static final long MOST_BYTES = 8 << 20;

    private final Database database;
    private final Queue<Piece> queue = new ConcurrentLinkedQueue<>();
    private final Executor thread;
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
        thread.execute(this::commitNext);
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

    private void commitNext() {
        List<Piece> group = new ArrayList<>();
        long bytes = 0;
        for (Piece piece; bytes < MOST_BYTES && (piece = queue.poll()) != null; bytes += piece.bytes()) {
            group.add(piece);
        }
        if (!group.isEmpty()) {
            commit(group);
        }
    }

    private void commit(List<Piece> group) {
        try {
            List<Runnable> replies = database.write(sql -> run(group, sql));
            FaultPoint.AFTER_COMMIT.reach();
            replies.forEach(Runnable::run);
        } catch (RuntimeException | OutOfMemoryError e) {
            boolean undone =
                    e instanceof StorageException failure && failure.kind() != StorageException.Kind.OUTCOME_UNKNOWN;
            for (Piece piece : group) {
                if (undone && group.size() > 1) {
                    commit(List.of(piece));
                } else {
                    piece.result().completeExceptionally(e);
                }
            }
        }
    }

    private static List<Runnable> run(List<Piece> group, Sql sql) throws SQLException {
        List<Runnable> replies = new ArrayList<>();
        for (Piece piece : group) {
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
