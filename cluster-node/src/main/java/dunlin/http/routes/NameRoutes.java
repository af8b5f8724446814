package dunlin.http.routes;

import com.fasterxml.jackson.core.JsonGenerator;
import dunlin.diskann.Bytes;
import dunlin.http.json.JsonInput;
import dunlin.http.json.ValueInput;
import dunlin.http.json.ValueOutput;
import dunlin.http.message.Call;
import dunlin.http.message.Fault;
import dunlin.http.message.Problem;
import dunlin.http.message.Reply;
import dunlin.persistence.SetKey;
import dunlin.service.Alias;
import dunlin.service.Limits;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** Renames sets, and keeps their aliases. */
record NameRoutes(Limits limits) {
    static final List<String> RENAME_FIELDS = List.of("to", "replace");
    static final List<String> ALIAS_FIELDS = List.of("set");

    CompletableFuture<Reply> rename(Call call) {
        Destination to = Destination.read(call, RENAME_FIELDS);
        return call.guard().names().rename(call.key(), to.name(), to.replace()).thenApply(renamed -> {
            if (!renamed) {
                throw new Problem(Fault.STATE_CONFLICT, "to", "the name is taken, and its set is not to be replaced");
            }
            return out -> {
                ValueOutput.name(out, "name", to.name());
                out.writeBooleanField("renamed", true);
            };
        });
    }

    CompletableFuture<Reply> list(Call call) {
        Page page = Page.of(call, "/v1/aliases", limits);
        return call.guard()
                .names()
                .aliases(page.database(), page.after(), page.lookahead())
                .thenApply(aliases -> page.reply("aliases", aliases, Alias::name, NameRoutes::write));
    }

    CompletableFuture<Reply> put(Call call) {
        SetKey alias = aliasOf(call);
        return call.guard()
                .names()
                .alias(alias, JsonInput.read(call.body(), NameRoutes::readSet))
                .thenApply(set -> out -> write(out, new Alias(alias.name(), set)));
    }

    CompletableFuture<Reply> describe(Call call) {
        SetKey alias = aliasOf(call);
        return call.guard().names().resolve(alias).thenApply(set -> {
            if (set.equals(alias)) {
                throw noSuchAlias();
            }
            return out -> write(out, new Alias(alias.name(), set.name()));
        });
    }

    CompletableFuture<Reply> delete(Call call) {
        return call.guard().names().unalias(aliasOf(call)).thenApply(existed -> {
            if (!existed) {
                throw noSuchAlias();
            }
            return out -> out.writeBooleanField("deleted", true);
        });
    }

    private static SetKey aliasOf(Call call) {
        return new SetKey(call.database(), call.segment("alias"));
    }

    private static Bytes readSet(JsonInput in) throws IOException {
        Bytes set = null;
        in.beginObject();
        while (in.nextField(ALIAS_FIELDS)) {
            set = ValueInput.name(in);
        }
        return in.required("set", set);
    }

    private static void write(JsonGenerator out, Alias alias) throws IOException {
        ValueOutput.name(out, "alias", alias.name());
        ValueOutput.name(out, "set", alias.set());
    }

    private static Problem noSuchAlias() {
        return new Problem(Fault.NOT_FOUND, "alias", "there is no such alias");
    }
}
