package dunlin.http.routes;

import static java.util.concurrent.CompletableFuture.completedFuture;

import com.fasterxml.jackson.core.JsonGenerator;
import dunlin.diskann.Detail;
import dunlin.diskann.Hit;
import dunlin.diskann.Metric;
import dunlin.diskann.attributes.Projection;
import dunlin.http.json.JsonInput;
import dunlin.http.json.ValueOutput;
import dunlin.http.message.Call;
import dunlin.http.message.Fault;
import dunlin.http.message.Problem;
import dunlin.http.message.Reply;
import dunlin.load.RequestScope;
import dunlin.load.ScopedService;
import dunlin.persistence.SetKey;
import dunlin.service.Futures;
import dunlin.service.Limits;
import dunlin.service.Read;
import dunlin.service.Refusal;
import dunlin.service.WideSearch;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Searches one set, or several as one. */
record SearchRoutes(ScopedService service, Limits limits) {
    /** A page for each question, and what was left out. */
    private record Pages(List<Question.Page> pages, List<WideSearch.Missing> missing) {}

    CompletableFuture<Reply> search(Call call) {
        SetKey key = call.key();
        RequestScope scope = call.scope();
        SearchBody body =
                JsonInput.read(call.body(), scope.memory()::add, in -> SearchBody.read(in, SearchBody.FIELDS, limits));
        return withoutExamples(List.of(key), body, scope).thenCompose(ready -> searchOne(key, ready, scope));
    }

    private CompletableFuture<Reply> searchOne(SetKey key, SearchBody body, RequestScope scope) {
        Question first = body.questions().getFirst();
        if (body.listed() || body.patience().isPresent() || !first.isPlain()) {
            return wide(List.of(key), body, scope);
        }
        VectorReads reads = new VectorReads(service.within(scope), limits, body.anyCopy());
        return Problem.blaming(
                        reads.check(key, List.of(first.vectors()), "count")
                                .thenCompose(_ -> reads.run(key, first.search())),
                        refusal -> field(refusal, body))
                .thenApply(found -> results(
                        found.orElseThrow(Problem::noSuchSet),
                        first.search().options().detail(),
                        first.fields()));
    }

    CompletableFuture<Reply> searchAcross(Call call) {
        int database = call.database();
        SearchBody body = JsonInput.read(
                call.body(), call.scope().memory()::add, in -> SearchBody.read(in, SearchBody.ACROSS_FIELDS, limits));
        List<SetKey> sets =
                body.sets().stream().map(name -> new SetKey(database, name)).toList();
        return withoutExamples(sets, body, call.scope()).thenCompose(ready -> wide(sets, ready, call.scope()));
    }

    /** Gives each question that has examples the vector that they stand for. */
    private CompletableFuture<SearchBody> withoutExamples(List<SetKey> sets, SearchBody body, RequestScope scope) {
        if (body.questions().stream().allMatch(question -> question.examples() == null)) {
            return completedFuture(body);
        }
        VectorReads reads = new VectorReads(service.within(scope), limits, body.anyCopy());
        return reads.run(sets.getFirst(), new Read.Describe()).thenCompose(first -> {
            Metric metric = first.orElseThrow(() -> new Problem(
                            Fault.NOT_FOUND, body.sets().isEmpty() ? "set" : "sets[0]", "there is no such set"))
                    .settings()
                    .index()
                    .metric();
            List<CompletableFuture<Question>> questions = new ArrayList<>();
            for (Question question : body.questions()) {
                Examples examples = question.examples();
                questions.add(
                        examples == null
                                ? completedFuture(question)
                                : examples.toVector(reads, sets, metric, body.path(questions.size()))
                                        .thenApply(question::by));
            }
            return Futures.results(questions).thenApply(body::with);
        });
    }

    static Reply results(List<Hit> hits, Detail detail, @Nullable Projection fields) {
        return new Reply.Sized("count", out -> {
            out.writeArrayFieldStart("results");
            for (Hit hit : hits) {
                out.writeStartObject();
                ValueOutput.hit(out, hit, detail, fields);
                out.writeEndObject();
            }
            out.writeEndArray();
        });
    }

    private CompletableFuture<Reply> wide(List<SetKey> sets, SearchBody body, RequestScope scope) {
        List<Integer> vectors = body.questions().stream().map(Question::vectors).toList();
        // To describe a set is to wait for all its partitions.
        CompletableFuture<?> checked = body.patience().isPresent()
                ? CompletableFuture.allOf()
                : new VectorReads(service.within(scope), limits, body.anyCopy())
                        .check(sets.getFirst(), vectors, "count");
        return Problem.blaming(checked.thenCompose(_ -> pages(sets, body, 1, scope)), refusal -> field(refusal, body))
                .thenApply(pages -> new Reply.Sized("count", out -> write(out, sets, body, pages)));
    }

    /** Goes deeper where so much has come before a cursor that its page would be short. */
    private CompletableFuture<Pages> pages(List<SetKey> sets, SearchBody body, int factor, RequestScope scope) {
        List<Question> questions = body.questions();
        List<Read.Search> searches = questions.stream()
                .map(question -> question.searchTo(
                        (int) Math.min(limits.count(), question.depth() * (question.after() == null ? 1 : factor)),
                        limits.effort()))
                .toList();
        return service.within(scope)
                .search(new WideSearch(sets, searches, body.anyCopy(), body.patience()))
                .thenCompose(answer -> cut(questions, answer, scope).thenCompose(pages -> {
                    for (int i = 0; i < questions.size(); i++) {
                        int asked = searches.get(i).options().count();
                        if (pages.get(i).results().size() < questions.get(i).count()
                                && answer.results().get(i).size() == asked
                                && asked < limits.count()) {
                            return pages(sets, body, 2 * factor, scope);
                        }
                    }
                    return CompletableFuture.completedFuture(new Pages(pages, answer.missing()));
                }));
    }

    /** Choosing for diversity is slow work like a search, and so waits its turn. */
    private static CompletableFuture<List<Question.Page>> cut(
            List<Question> questions, WideSearch.Answer answer, RequestScope scope) {
        List<CompletableFuture<Question.Page>> pages = new ArrayList<>();
        for (Question question : questions) {
            List<WideSearch.Found> found = answer.results().get(pages.size());
            long cost = question.costOfCut(found);
            pages.add(
                    cost == 0
                            ? CompletableFuture.completedFuture(question.cut(found, answer.metric()))
                            : scope.inTurn(cost, () -> {
                                scope.spend(cost);
                                return question.cut(found, answer.metric());
                            }));
        }
        return Futures.results(pages);
    }

    private static void write(JsonGenerator out, List<SetKey> sets, SearchBody body, Pages pages) throws IOException {
        if (body.listed()) {
            out.writeArrayFieldStart("queries");
            for (int i = 0; i < body.questions().size(); i++) {
                out.writeStartObject();
                writePage(out, body, body.questions().get(i), pages.pages().get(i));
                out.writeEndObject();
            }
            out.writeEndArray();
        } else {
            writePage(out, body, body.questions().getFirst(), pages.pages().getFirst());
        }
        if (body.patience().isPresent()) {
            out.writeBooleanField("partial", !pages.missing().isEmpty());
            out.writeArrayFieldStart("missing");
            for (WideSearch.Missing missing : pages.missing()) {
                out.writeStartObject();
                ValueOutput.name(out, "set", sets.get(missing.set()).name());
                out.writeObjectField(
                        "partition",
                        missing.partition().isPresent() ? missing.partition().getAsInt() : null);
                out.writeEndObject();
            }
            out.writeEndArray();
        }
    }

    private static void writePage(JsonGenerator out, SearchBody body, Question question, Question.Page page)
            throws IOException {
        out.writeArrayFieldStart("results");
        for (WideSearch.Found found : page.results()) {
            out.writeStartObject();
            if (!body.sets().isEmpty()) {
                ValueOutput.name(out, "set", body.sets().get(found.set()));
            }
            ValueOutput.hit(out, found.hit(), question.search().options().detail(), question.fields());
            out.writeEndObject();
        }
        out.writeEndArray();
        if (question.isPaged() && question.candidates() == 0) {
            SearchCursor next = page.next();
            out.writeStringField("next", next == null ? null : next.encode());
        }
    }

    private static @Nullable String field(Refusal refusal, SearchBody body) {
        String field = refusal.field().orElse(null);
        int position = refusal.position().orElse(0);
        if ("sets".equals(field)) {
            return body.sets().isEmpty() ? "set" : "sets[" + position + "]";
        }
        return field == null || refusal.position().isEmpty() ? field : body.path(position) + field;
    }
}
