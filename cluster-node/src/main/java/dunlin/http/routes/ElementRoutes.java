package dunlin.http.routes;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dunlin.diskann.Bytes;
import dunlin.diskann.Detail;
import dunlin.diskann.Element;
import dunlin.diskann.NameRange;
import dunlin.diskann.filter.Filter;
import dunlin.http.json.JsonInput;
import dunlin.http.json.ValueOutput;
import dunlin.http.message.Call;
import dunlin.http.message.Fault;
import dunlin.http.message.Problem;
import dunlin.http.message.Reply;
import dunlin.http.message.RequestTarget;
import dunlin.load.ScopedService;
import dunlin.persistence.SetKey;
import dunlin.service.Limits;
import dunlin.service.Read;
import dunlin.service.Refusal;
import dunlin.service.SetOptions;
import dunlin.service.VectorService;
import dunlin.service.Write;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Writes, reads, lists and removes elements. */
final class ElementRoutes {
    private static final String MERGE_PATCH = "application/merge-patch+json";

    private final ScopedService service;
    private final Limits limits;
    private final ElementBodies bodies;

    ElementRoutes(ScopedService service, Limits limits) {
        this.service = service;
        this.limits = limits;
        this.bodies = new ElementBodies(limits);
    }

    CompletableFuture<Reply> put(Call call) {
        Write.NewElement element = JsonInput.read(call.body(), in -> bodies.put(in, call.id()));
        return store(call.key(), List.of(element)).thenApply(stored -> outcome(stored.getFirst()));
    }

    CompletableFuture<Reply> putAll(Call call) {
        SetKey key = call.key();
        ElementBodies.Batch batch = JsonInput.read(call.body(), call.scope().memory()::add, bodies::batch);
        List<Write.NewElement> elements = batch.elements();
        Filter remove = batch.remove();
        if (remove != null) {
            var write = Problem.blaming(
                    service.submit(key, new Write.Replace(remove, putOf(elements))), ElementRoutes::fieldInBatch);
            return orNoSuchSet(service, key, write, replaced -> !elements.isEmpty() || replaced.removed() > 0)
                    .thenApply(replaced -> out -> {
                        outcomes(replaced.stored()).writeFields(out);
                        removed(replaced.removed()).writeFields(out);
                    });
        }
        CompletableFuture<List<Write.Stored>> stored =
                elements.isEmpty() ? CompletableFuture.completedFuture(List.of()) : store(key, elements);
        return Problem.blaming(stored, ElementRoutes::fieldInBatch).thenApply(ElementRoutes::outcomes);
    }

    CompletableFuture<Reply> get(Call call) {
        SetKey key = call.key();
        return service.within(call.scope())
                .submit(key, new Read.Get(call.id(), Detail.ALL))
                .thenCompose(found -> orNotFound(key, found))
                .thenApply(element -> out -> ValueOutput.element(out, element));
    }

    CompletableFuture<Reply> links(Call call) {
        SetKey key = call.key();
        return service.within(call.scope())
                .submit(key, new Read.Links(call.id()))
                .thenCompose(found -> orNotFound(key, found))
                .thenApply(hits -> SearchRoutes.results(hits, Detail.NAME, null));
    }

    CompletableFuture<Reply> list(Call call) {
        SetKey key = call.key();
        Page page = Page.of(call, "/v1/sets/" + RequestTarget.encode(key.name()) + "/elements", limits);
        Bytes after = page.after();
        NameRange range = after == null ? NameRange.ALL : NameRange.after(after);
        VectorService reads = service.within(call.scope());
        return new VectorReads(reads, limits, /* anyCopy= */ false)
                .check(key, List.of(page.limit()), "limit")
                .thenCompose(_ -> reads.submit(key, new Read.Range(range, page.lookahead(), Detail.ALL)))
                .thenApply(found -> page.reply(
                        "elements", found.orElseThrow(Problem::noSuchSet), Element::name, ValueOutput::element));
    }

    CompletableFuture<Reply> sample(Call call) {
        SetKey key = call.key();
        int limit = (int) call.limited("limit", Page.maxLimit(limits)).orElse(Page.defaultLimit(limits));
        var drawn = service.within(call.scope()).submit(key, new Read.Sample(limit, false));
        return orNoSuchSet(service, key, drawn, ids -> !ids.isEmpty())
                .thenApply(ids -> new Reply.Sized("limit", out -> {
                    out.writeArrayFieldStart("ids");
                    for (Bytes id : ids.stream().sorted().toList()) {
                        ValueOutput.name(out, id);
                    }
                    out.writeEndArray();
                }));
    }

    CompletableFuture<Reply> patch(Call call) {
        SetKey key = call.key();
        boolean merges = call.mediaType().equals(MERGE_PATCH);
        Write.SetAttributes write = JsonInput.read(call.body(), in -> bodies.patch(in, call.id(), merges));
        Bytes patch = write.attributes();
        CompletableFuture<Optional<Write.Stored>> stored = merges && patch != null && !patch.isEmpty()
                ? merge(key, new Write.Merge(List.of(write.name()), null, patch, write.ifVersion(), write.lifetime()))
                : service.submit(key, write);
        return stored.thenCompose(found -> orNotFound(key, found)).thenApply(ElementRoutes::outcome);
    }

    CompletableFuture<Reply> remove(Call call) {
        SetKey key = call.key();
        OptionalLong inQuery = call.number("ifVersion", 0, Long.MAX_VALUE);
        OptionalLong inBody =
                call.body().isEmpty() ? OptionalLong.empty() : JsonInput.read(call.body(), bodies::condition);
        if (inQuery.isPresent() && inBody.isPresent()) {
            throw Problem.invalid("ifVersion", "give it in the query or in the body, not both");
        }
        return service.submit(key, new Write.Remove(List.of(call.id()), inQuery.isPresent() ? inQuery : inBody))
                .thenCompose(count -> orNotFound(key, count == 0 ? Optional.<Integer>empty() : Optional.of(count)))
                .thenApply(ElementRoutes::removed);
    }

    /** A write that changed nothing may have found no set, so only then is the set looked for. */
    static <T> CompletableFuture<T> orNoSuchSet(
            VectorService service, SetKey key, CompletableFuture<T> write, Predicate<T> changed) {
        return write.thenCompose(result -> changed.test(result)
                ? completedFuture(result)
                : requireSet(service, key).thenApply(_ -> result));
    }

    private static CompletableFuture<Void> requireSet(VectorService service, SetKey key) {
        return service.submit(key, new Read.Exists()).thenAccept(exists -> {
            if (!exists) {
                throw Problem.noSuchSet();
            }
        });
    }

    private CompletableFuture<List<Write.Stored>> store(SetKey key, List<Write.NewElement> elements) {
        return service.submit(key, putOf(elements));
    }

    private static Write.Put putOf(List<Write.NewElement> elements) {
        return new Write.Put(elements, SetOptions.NONE, /* keepWhenEmpty= */ true);
    }

    private CompletableFuture<Optional<Write.Stored>> merge(SetKey key, Write.Merge merge) {
        return Problem.blaming(
                        service.submit(key, merge),
                        refusal -> refusal.field()
                                .map(field -> field.equals("merge") ? "attributes" : field)
                                .orElse(null))
                .thenApply(List::getFirst)
                .thenCompose(merged -> merged.equals(Write.Merged.DEFERRED)
                        ? merge(key, merge)
                        : completedFuture(Optional.of(new Write.Stored(false, merged.version()))
                                .filter(_ -> !merged.equals(Write.Merged.SKIPPED))));
    }

    /** The service answers alike for a missing element and a missing set, but a user wants to know which it is. */
    private <T> CompletableFuture<T> orNotFound(SetKey key, Optional<T> found) {
        return found.map(CompletableFuture::completedFuture)
                .orElseGet(() -> requireSet(service, key).thenApply(_ -> {
                    throw new Problem(Fault.NOT_FOUND, "id", "the set has no such element");
                }));
    }

    private static @Nullable String fieldInBatch(Refusal refusal) {
        if (refusal.position().isEmpty()) {
            return refusal.field().orElse(null);
        }
        return "elements[" + refusal.position().getAsInt() + "]"
                + refusal.field().map(field -> "." + field).orElse("");
    }

    private static Reply outcome(Write.Stored stored) {
        return out -> {
            out.writeBooleanField("created", stored.created());
            out.writeNumberField("version", stored.version());
        };
    }

    private static Reply outcomes(List<Write.Stored> all) {
        return out -> {
            long created = all.stream().filter(Write.Stored::created).count();
            out.writeNumberField("created", created);
            out.writeNumberField("updated", all.size() - created);
            out.writeArrayFieldStart("versions");
            for (Write.Stored stored : all) {
                out.writeNumber(stored.version());
            }
            out.writeEndArray();
        };
    }

    private static Reply removed(int count) {
        return out -> out.writeNumberField("removed", count);
    }
}
