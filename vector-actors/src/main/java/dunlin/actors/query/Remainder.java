package dunlin.actors.query;

import dunlin.actors.call.Call;
import dunlin.diskann.filter.Filter;
import dunlin.load.RequestScope;
import dunlin.persistence.ShardKey;
import dunlin.service.Operation;
import dunlin.service.Read;
import dunlin.service.Write;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What is left to send of a client's operation. Only this is sent again after a misrouting, so no partition runs its
 * share twice. For one attempt at a time.
 */
public final class Remainder<R> {
    private Call<R> call;
    private @Nullable Map<Question, Call<?>> asked;

    private Set<ShardKey> committed = Set.of();

    /** One operation asks a partition at most one read of each kind. */
    private record Question(ShardKey partition, Class<?> kind) {}

    Remainder(Call<R> call) {
        this.call = call;
    }

    Operation<R> operation() {
        return call.operation();
    }

    @Nullable
    RequestScope scope() {
        return call.scope();
    }

    @Nullable
    Filter within() {
        return call.within();
    }

    /** @param outcome of {@link #operation}: its result, or why it failed */
    void finish(Object outcome) {
        call.end(outcome);
    }

    /**
     * Leaves out the shares of a write that have committed.
     *
     * @param done the partitions of those shares
     * @param whole adds those to the outcome of the rest, once its call has ended
     */
    void narrow(Write<R> rest, List<ShardKey> done, Function<Call<R>, R> whole) {
        committed = Stream.concat(committed.stream(), done.stream()).collect(Collectors.toSet());
        Call<R> before = call;
        Call<R> next = new Call<>(rest, call.scope(), call.within());
        var _ = next.result()
                .whenComplete((_, _) -> before.outcome(() -> whole.apply(next)).deliver());
        call = next;
    }

    boolean hasCommitted(ShardKey partition) {
        return committed.contains(partition);
    }

    /**
     * Sends a share of a read, unless the partition has answered it in an earlier attempt. Asked again, it would show the
     * later writes of the read's transaction. A set that has replaced the first has other partitions, which are all asked.
     */
    @SuppressWarnings("unchecked") // Reads of one kind have one type of result.
    <T> Call<T> once(ShardKey partition, Read<T> read, Supplier<Call<T>> send) {
        if (asked == null) {
            asked = new HashMap<>();
        }
        return (Call<T>) asked.compute(
                new Question(partition, read.getClass()),
                (_, earlier) -> earlier == null || earlier.misrouting().isPresent() ? send.get() : earlier);
    }
}
