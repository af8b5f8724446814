package dunlin.actors.call;

import static java.util.Objects.requireNonNull;

import dunlin.diskann.filter.Filter;
import dunlin.load.RequestScope;
import dunlin.service.Misrouted;
import dunlin.service.Operation;
import dunlin.service.Refusal;
import dunlin.wire.Operations;
import dunlin.wire.Results;
import dunlin.wire.Values;
import dunlin.wire.proto.Wire;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * An operation and the future of its result.
 *
 * @param scope of the request that it is for; null for the node's own small lookups, and for a write alone
 * @param within the only elements that exist for its client, or null for all
 */
public record Call<R>(
        Operation<R> operation,
        CompletableFuture<R> result,
        @Nullable RequestScope scope,
        @Nullable Filter within) {
    public Call(Operation<R> operation) {
        this(operation, null, null);
    }

    public Call(Operation<R> operation, @Nullable RequestScope scope, @Nullable Filter within) {
        this(operation, new CompletableFuture<>(), scope, within);
    }

    /** Throws a {@link Refusal} for a kind of operation that only a newer version knows. */
    public static Call<?> decode(Wire.Operation in, RequestScope scope) {
        return new Call<>(Operations.decode(in), scope, Values.filter(in.hasWithin(), in.getWithin()));
    }

    public Wire.Operation encode() {
        return Operations.encode(operation, within);
    }

    /** Ends a read whose scope has stopped. */
    public void endIfStopped() {
        if (scope != null && scope.isStopped()) {
            end(scope.whenStopped().join());
        }
    }

    /** A result, a {@link Refusal} or a {@link Misrouted}, which has yet to be handed over. */
    public record Outcome(Call<?> call, Object value) {
        public void deliver() {
            call.end(value);
        }
    }

    /** Computes the result now. */
    public Outcome outcome(Supplier<?> computation) {
        try {
            return new Outcome(this, computation.get());
        } catch (Misrouted e) {
            return new Outcome(this, e);
        } catch (RuntimeException | OutOfMemoryError e) {
            return new Outcome(this, Refusals.of(e));
        }
    }

    public Outcome outcome(Wire.Result answer) {
        return outcome(() -> Results.decode(operation, answer));
    }

    /** Why it has failed, if that is because it came to the wrong shard. */
    public Optional<Misrouted> misrouting() {
        return Misrouted.behind(result.isCompletedExceptionally() ? result.exceptionNow() : null);
    }

    /** Ends it with its result, or with why it failed. */
    @SuppressWarnings("unchecked") // Java cannot see that each kind of operation gives its own R.
    public void end(Object value) {
        if (value instanceof Throwable failure) {
            result.completeExceptionally(failure);
        } else {
            result.complete((R) value);
        }
    }

    /** The result of a future that is done, or why it failed. */
    public static Object valueOf(CompletableFuture<?> done) {
        return done.isCompletedExceptionally() ? done.exceptionNow() : requireNonNull(done.join());
    }
}
