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
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * Changes many elements in several commits, each of which waits its turn like any write. For a filter it reads the names in
 * order, which holds up no writer and ends however many are added. Each step then changes those of some names that still
 * match.
 */
final class StepwiseWrite {
    private static final int READ_AT_ONCE = 10_000;
    private static final int WRITTEN_AT_ONCE = 1000;

    private final VectorService service;
    private final SetKey key;
    private final String doing;
    private final Function<List<Bytes>, CompletableFuture<Step>> write;
    private final CompletableFuture<Integer> result = new CompletableFuture<>();
    private int changed;

    /** @param deferred the names that have to be sent again */
    private record Step(int changed, List<Bytes> deferred) {}

    private StepwiseWrite(
            VectorService service, SetKey key, String doing, Function<List<Bytes>, CompletableFuture<Step>> write) {
        this.service = service;
        this.key = key;
        this.doing = doing;
        this.write = write;
    }

    /** Tells how many were removed. */
    static CompletableFuture<Integer> remove(VectorService service, SetKey key, Filter filter) {
        var removal = new StepwiseWrite(
                service,
                key,
                "removing",
                names -> service.submit(key, new Write.Remove(names, OptionalLong.empty(), filter))
                        .thenApply(count -> new Step(count, List.of())));
        removal.read(filter, NameRange.ALL);
        return removal.result;
    }

    /** Merges into all that match the write's filter, or if it has none into its names. Tells how many those were. */
    static CompletableFuture<Integer> merge(VectorService service, SetKey key, Write.Merge merge) {
        var update = new StepwiseWrite(
                service,
                key,
                "updating",
                names -> service.submit(key, merge.withNames(names))
                        .thenApply(outcomes -> new Step(
                                (int) outcomes.stream()
                                        .filter(outcome -> outcome.version() > 0)
                                        .count(),
                                IntStream.range(0, names.size())
                                        .filter(i -> outcomes.get(i).equals(Write.Merged.DEFERRED))
                                        .mapToObj(names::get)
                                        .toList())));
        Filter filter = merge.filter();
        if (filter == null) {
            update.writeAll(merge.names(), update::finish);
        } else {
            update.read(filter, NameRange.ALL);
        }
        return update.result;
    }

    private void read(Filter filter, NameRange range) {
        then(service.submit(key, new Read.Range(range, filter, READ_AT_ONCE, Detail.NAME)), found -> {
            List<Bytes> names =
                    found.orElse(List.of()).stream().map(Element::name).toList();
            writeAll(
                    names,
                    names.size() == READ_AT_ONCE ? () -> read(filter, NameRange.after(names.getLast())) : this::finish);
        });
    }

    private void writeAll(List<Bytes> names, Runnable afterwards) {
        if (names.isEmpty()) {
            afterwards.run();
            return;
        }
        int taken = Math.min(names.size(), WRITTEN_AT_ONCE);
        then(write.apply(names.subList(0, taken)), step -> {
            changed += step.changed;
            Runnable rest = () -> writeAll(names.subList(taken, names.size()), afterwards);
            writeAll(step.deferred, taken == names.size() ? afterwards : rest);
        });
    }

    private void finish() {
        result.complete(changed);
    }

    private <T> void then(CompletableFuture<T> step, Consumer<T> next) {
        var _ = step.thenAcceptAsync(next).exceptionally(failure -> {
            Refusal refusal = Refusal.of(failure);
            boolean lasts = refusal.kind() == Refusal.Kind.INVALID || refusal.kind() == Refusal.Kind.TOO_LARGE;
            String reason = "it stopped after " + doing + " " + changed + " elements, and can be repeated"
                    + (lasts ? " once this is put right: " : ": ");
            result.completeExceptionally(
                    changed == 0
                            ? refusal
                            : new Refusal(Refusal.Kind.OUTCOME_UNKNOWN, null, reason + refusal.reason()));
            return null;
        });
    }
}
