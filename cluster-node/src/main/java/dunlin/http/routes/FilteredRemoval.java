package dunlin.http.routes;

import dunlin.diskann.Bytes;
import dunlin.diskann.Detail;
import dunlin.diskann.Element;
import dunlin.diskann.NameRange;
import dunlin.diskann.filter.Filter;
import dunlin.persistence.SetKey;
import dunlin.service.Read;
import dunlin.service.Refusal;
import dunlin.service.VectorService;
import dunlin.service.Write;
import java.util.List;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/**
 * Removes the elements that match a filter. It reads their names in order, which holds up no writer and ends however
 * many are added. Each step then removes those of some names that still match, and waits its turn like any write.
 */
final class FilteredRemoval {
    private static final int READ_AT_ONCE = 10_000;
    private static final int REMOVED_AT_ONCE = 1000;

    private final VectorService service;
    private final SetKey key;
    private final Filter filter;
    private final CompletableFuture<Integer> result = new CompletableFuture<>();
    private int removed;

    FilteredRemoval(VectorService service, SetKey key, Filter filter) {
        this.service = service;
        this.key = key;
        this.filter = filter;
    }

    /** Tells how many there were. */
    CompletableFuture<Integer> run() {
        read(NameRange.ALL);
        return result;
    }

    private void read(NameRange range) {
        then(
                service.submit(key, new Read.Range(range, filter, READ_AT_ONCE, Detail.NAME)),
                found -> remove(
                        found.orElse(List.of()).stream().map(Element::name).toList(), 0));
    }

    private void remove(List<Bytes> names, int from) {
        if (from < names.size()) {
            List<Bytes> step = names.subList(from, Math.min(names.size(), from + REMOVED_AT_ONCE));
            then(service.submit(key, new Write.Remove(step, OptionalLong.empty(), filter)), count -> {
                removed += count;
                remove(names, from + step.size());
            });
        } else if (names.size() == READ_AT_ONCE) {
            read(NameRange.after(names.getLast()));
        } else {
            result.complete(removed);
        }
    }

    private <T> void then(CompletableFuture<T> step, Consumer<T> next) {
        var _ = step.thenAcceptAsync(next).exceptionally(failure -> {
            Refusal refusal = Refusal.of(failure);
            result.completeExceptionally(
                    removed == 0
                            ? refusal
                            : new Refusal(
                                    Refusal.Kind.OUTCOME_UNKNOWN,
                                    null,
                                    "it stopped after removing " + removed + " elements, and can be repeated: "
                                            + refusal.reason()));
            return null;
        });
    }
}
