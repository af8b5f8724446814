package dunlin.actors.call;

import dunlin.service.Misrouted;
import dunlin.service.Operation;
import dunlin.service.Refusal;
import dunlin.wire.Results;
import dunlin.wire.proto.Wire;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * An operation and the future of its result.
 *
 * @param token of one that must keep its place among a set's writes
 */
public record Call<R>(
        Operation<R> operation,
        CompletableFuture<R> result,
        @Nullable RecallToken token) {
    public Call(Operation<R> operation) {
        this(operation, null);
    }

    public Call(Operation<R> operation, @Nullable RecallToken token) {
        this(operation, new CompletableFuture<>(), token);
    }

    /** A result, a {@link Refusal} or a {@link Misrouted}, which has yet to be handed over. */
    public record Outcome(Call<?> call, Object value) {
        public void deliver() {
            call.complete(value);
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

    /** Hands over what another node, or a receipt, says. */
    public void deliver(Wire.Result answer) {
        outcome(() -> Results.decode(operation, answer)).deliver();
    }

    /** Why it has failed, if that is because it came to the wrong entity. */
    public Optional<Misrouted> misrouting() {
        return Misrouted.behind(result.isCompletedExceptionally() ? result.exceptionNow() : null);
    }

    // Java cannot see that each kind of operation gives its own R.
    @SuppressWarnings("unchecked")
    private void complete(Object value) {
        if (token != null && value instanceof Misrouted answer) {
            token.recall(answer);
        }
        if (value instanceof Throwable failure) {
            result.completeExceptionally(failure);
        } else {
            result.complete((R) value);
        }
    }
}
