package dunlin.resp.command;

import dunlin.persistence.SetKey;
import dunlin.resp.protocol.Reply;
import dunlin.security.Guard;
import dunlin.service.Futures;
import dunlin.service.Operation;
import dunlin.service.Read;
import dunlin.service.VectorService;
import dunlin.service.Write;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/**
 * A command that has been parsed and has yet to run.
 *
 * @param mostResults how many elements its reply may list
 * @param work submits, before it returns, every operation on a set that the command needs. That is what lets a
 *     transaction gather them.
 */
public record Action(Access access, int mostResults, Function<Sets, CompletableFuture<Reply>> work) {

    Action(Access access, Function<Sets, CompletableFuture<Reply>> work) {
        this(access, 1, work);
    }

    /** Which other commands of its connection an action may be in flight with. */
    public enum Access {
        /** Touches no data: with any. */
        NONE,
        /** With other reads. */
        READ,
        /** With other writes, which the service keeps in order for each set. */
        WRITE,
        /** Spans a database, or both reads and writes: with none. */
        ALONE;

        /** The access of two actions taken as one. */
        public Access and(Access other) {
            if (this == NONE || this == other) {
                return other;
            }
            return other == NONE ? this : ALONE;
        }
    }

    /** Where an action sends its operations: the service, or a transaction. */
    public interface Sets {
        <R> CompletableFuture<R> submit(SetKey key, Operation<R> operation);

        /** For what spans a database. */
        VectorService service();

        /** For what renames or copies a set. */
        Guard guard();

        /** Reserves heap for a result that the command puts together itself, or throws a refusal. */
        void keep(long bytes);
    }

    static final Action OK = answer(Reply.OK);

    public static Action answer(Reply reply) {
        return new Action(Access.NONE, _ -> CompletableFuture.completedFuture(reply));
    }

    static <R> Action on(SetKey key, Operation<R> operation, Function<R, Reply> reply) {
        int mostResults = switch (operation) {
            case Read.Search search -> search.options().count();
            case Read.Sample sample -> sample.count();
            case Read.Range range -> range.limit();
            default -> 1;
        };
        return new Action(
                accessOf(operation),
                mostResults,
                sets -> sets.submit(key, operation).thenApply(reply));
    }

    /** Runs one operation on each of several sets, and answers with how many said yes. */
    static Action count(List<SetKey> keys, Operation<Boolean> operation) {
        return new Action(accessOf(operation), sets -> {
            List<CompletableFuture<Boolean>> answers =
                    keys.stream().map(key -> sets.submit(key, operation)).toList();
            return Futures.all(answers)
                    .thenApply(_ -> Reply.integer(
                            answers.stream().filter(CompletableFuture::join).count()));
        });
    }

    static Action alone(Function<Sets, CompletableFuture<Reply>> work) {
        return new Action(Access.ALONE, work);
    }

    /** The reply of an action that has finished, well or badly. */
    public static Reply outcome(CompletableFuture<Reply> finished) {
        return finished.isCompletedExceptionally() ? Reply.failure(finished.exceptionNow()) : finished.join();
    }

    private static Access accessOf(Operation<?> operation) {
        return operation instanceof Write<?> ? Access.WRITE : Access.READ;
    }

    /** Never throws: whatever goes wrong is in the future. */
    public CompletableFuture<Reply> start(Sets sets) {
        try {
            return work.apply(sets);
        } catch (RuntimeException e) {
            return CompletableFuture.failedFuture(e);
        }
    }
}
