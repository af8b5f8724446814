package dunlin.http.routes;

import com.fasterxml.jackson.core.JsonGenerator;
import dunlin.http.json.ValueOutput;
import dunlin.http.message.Call;
import dunlin.http.message.Reply;
import dunlin.migration.job.Reshaping;
import dunlin.persistence.Micros;
import dunlin.persistence.SetKey;
import dunlin.persistence.jdbc.Job;
import dunlin.service.Limits;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** Starts, lists, describes and cancels rebuilds and copies. */
record JobRoutes(Limits limits) {
    static final List<String> COPY_FIELDS = List.of("to", "asOf", "replace");

    CompletableFuture<Reply> rebuild(Call call) {
        Reshaping change = SetFields.read(call, SetFields.REBUILD, limits).toReshaping();
        return call.guard().jobs().rebuild(call.key(), change).thenApply(job -> new Reply.Accepted(reply(job)));
    }

    CompletableFuture<Reply> copy(Call call) {
        Destination to = Destination.read(call, COPY_FIELDS);
        return call.guard()
                .jobs()
                .copy(call.key(), new SetKey(call.database(), to.name()), to.replace(), to.asOf())
                .thenApply(job -> new Reply.Accepted(reply(job)));
    }

    CompletableFuture<Reply> list(Call call) {
        SagaPage page = SagaPage.of(call, "/v1/jobs");
        return call.guard()
                .jobs()
                .list(page.below(), page.activeOnly(), page.lookahead())
                .thenApply(jobs -> page.reply("jobs", jobs, Job::id, JobRoutes::write));
    }

    CompletableFuture<Reply> describe(Call call) {
        return call.guard().jobs().find(call.serial("job")).thenApply(JobRoutes::reply);
    }

    CompletableFuture<Reply> cancel(Call call) {
        return call.guard().jobs().cancel(call.serial("job")).thenApply(JobRoutes::reply);
    }

    private static Reply reply(Job job) {
        return out -> write(out, job);
    }

    private static void write(JsonGenerator out, Job job) throws IOException {
        Job.Order order = job.order();
        out.writeNumberField("id", job.id());
        out.writeStringField("state", SagaPage.word(job.state()));
        out.writeStringField("kind", SetRoutes.word(order.kind()));
        ValueOutput.name(out, "set", order.source().name());
        out.writeNumberField("db", order.source().database());
        ValueOutput.name(out, "to", order.stage().set().name());
        out.writeNumberField("toDb", order.stage().set().database());
        out.writeStringField(
                "asOf",
                order.asOf() == Job.NOW ? null : Micros.toInstant(order.asOf()).toString());
        out.writeBooleanField("cancelled", job.cancelled());
        out.writeStringField("reason", job.reason().isEmpty() ? null : job.reason());
        out.writeNumberField("copied", job.progress().copied());
        out.writeNumberField("total", job.progress().total());
        out.writeStringField("unit", order.kind() == Job.Kind.COPY ? "bytes" : "elements");
        out.writeNumberField("lag", job.progress().lag());
        ValueOutput.time(out, "createdAt", job.createdAt());
        ValueOutput.time(out, "updatedAt", job.updatedAt());
    }
}
