package dunlin.http.routes;

import static java.util.Objects.requireNonNull;

import dunlin.diskann.Bytes;
import dunlin.diskann.Detail;
import dunlin.diskann.Element;
import dunlin.diskann.NameRange;
import dunlin.diskann.filter.Filter;
import dunlin.http.json.JsonInput;
import dunlin.http.json.ValueOutput;
import dunlin.http.message.Call;
import dunlin.http.message.Problem;
import dunlin.http.message.Reply;
import dunlin.load.ScopedService;
import dunlin.persistence.SetKey;
import dunlin.service.Lifetime;
import dunlin.service.Limits;
import dunlin.service.Read;
import dunlin.service.VectorService;
import dunlin.service.Write;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Removes or updates the elements that a request chooses. */
record SelectionWrites(ScopedService service, Limits limits) {
    static final List<String> REMOVE_FIELDS = Selection.fieldsAnd("dryRun");
    static final List<String> UPDATE_FIELDS = Selection.fieldsAnd("merge");

    private static final int SAMPLE = 10;

    private record Removal(Selection which, boolean dryRun) {}

    CompletableFuture<Reply> remove(Call call) {
        SetKey key = call.key();
        Removal removal = JsonInput.read(call.body(), call.scope().memory()::add, this::readRemoval);
        if (removal.dryRun) {
            return preview(service.within(call.scope()), key, removal.which.toFilter());
        }
        CompletableFuture<Integer> removed = removal.which
                .ids()
                .map(ids -> service.submit(key, new Write.Remove(ids, OptionalLong.empty())))
                .orElseGet(() -> StepwiseWrite.remove(service, key, requireNonNull(removal.which.toFilter())));
        return reply(key, "removed", removed);
    }

    CompletableFuture<Reply> update(Call call) {
        Write.Merge merge = JsonInput.read(call.body(), call.scope().memory()::add, this::readUpdate);
        return reply(call.key(), "updated", StepwiseWrite.merge(service, call.key(), merge));
    }

    private static CompletableFuture<Reply> preview(VectorService reads, SetKey key, @Nullable Filter filter) {
        return reads.submit(key, new Read.Count(filter))
                .thenApply(found -> found.orElseThrow(Problem::noSuchSet))
                .thenCompose(count -> reads.submit(key, new Read.Range(NameRange.ALL, filter, SAMPLE, Detail.NAME))
                        .thenApply(sample -> out -> {
                            out.writeNumberField("removed", count);
                            out.writeArrayFieldStart("sample");
                            for (Element element : sample.orElse(List.of())) {
                                ValueOutput.name(out, element.name());
                            }
                            out.writeEndArray();
                        }));
    }

    private CompletableFuture<Reply> reply(SetKey key, String field, CompletableFuture<Integer> changed) {
        return ElementRoutes.orNoSuchSet(service, key, changed, count -> count > 0)
                .thenApply(count -> out -> out.writeNumberField(field, count));
    }

    private Removal readRemoval(JsonInput in) throws IOException {
        Selection which = new Selection(limits, limits.count());
        boolean dryRun = false;
        in.beginObject();
        while (in.nextField(REMOVE_FIELDS)) {
            if (in.field().equals("dryRun")) {
                dryRun = in.bool();
            } else {
                which.read(in);
            }
        }
        return new Removal(which.required(""), dryRun);
    }

    private Write.Merge readUpdate(JsonInput in) throws IOException {
        Selection which = new Selection(limits, limits.count());
        Bytes patch = null;
        in.beginObject();
        while (in.nextField(UPDATE_FIELDS)) {
            if (in.field().equals("merge")) {
                patch = in.rawObject(limits.jsonDepth());
            } else {
                which.read(in);
            }
        }
        Optional<List<Bytes>> ids = which.required("").ids();
        return new Write.Merge(
                ids.orElse(List.of()).stream().distinct().toList(),
                ids.isPresent() ? null : which.toFilter(),
                in.required("merge", patch),
                OptionalLong.empty(),
                Lifetime.KEEP);
    }
}
