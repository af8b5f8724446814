package dunlin.resp.command;

import static dunlin.resp.command.Command.Kind.WRITES_KEYS;

import dunlin.diskann.Bytes;
import dunlin.migration.job.SetJobs;
import dunlin.persistence.SetKey;
import dunlin.resp.protocol.CommandError;
import dunlin.resp.protocol.Reply;
import dunlin.resp.protocol.Request;
import dunlin.resp.session.Session;
import dunlin.security.GuardedJobs;
import dunlin.service.Refusal;
import java.util.Optional;
import java.util.function.Function;

/** The commands that give a set another name, or copy it to one. Each concerns two keys, and so runs alone. */
final class RenameCommands {
    private RenameCommands() {}

    static void addTo(CommandTable table) {
        table.add("rename", 3, WRITES_KEYS, "key key", "Renames a set.", rename(true, _ -> Reply.OK));
        table.add(
                "renamenx",
                3,
                WRITES_KEYS,
                "key key",
                "Renames a set, unless the new name is taken.",
                rename(false, done -> Reply.integer(done ? 1 : 0)));
        table.add("copy", -3, WRITES_KEYS, "key key [DB index] [REPLACE]", "Copies a set.", RenameCommands::copy);
    }

    private static Command.Parser rename(boolean replace, Function<Boolean, Reply> reply) {
        return (request, session) -> {
            SetKey from = session.key(request, 1);
            Bytes to = request.bytes(2);
            return Action.alone(sets -> sets.guard()
                    .names()
                    .rename(from, to, replace)
                    .thenApply(reply)
                    .exceptionally(failure -> {
                        Refusal refusal = Refusal.of(failure);
                        return refusal.kind() == Refusal.Kind.NOT_FOUND
                                ? Reply.error("ERR no such key")
                                : Reply.failure(refusal);
                    }));
        };
    }

    private static Action copy(Request request, Session session) {
        int database = session.database();
        boolean replace = false;
        for (int word = 3; word < request.size(); ) {
            if (request.keyword(word).equals("REPLACE")) {
                replace = true;
                word++;
            } else if (request.keyword(word).equals("DB") && word + 1 < request.size()) {
                database = ConnectionCommands.database(request, word + 1);
                word += 2;
            } else {
                throw CommandError.syntax();
            }
        }
        SetKey from = session.key(request, 1);
        SetKey to = new SetKey(database, request.bytes(2));
        if (from.equals(to)) {
            throw new CommandError("source and destination objects are the same");
        }
        return copy(from, to, replace);
    }

    /** It answers once the copy has its name. */
    private static Action copy(SetKey from, SetKey to, boolean replace) {
        return Action.alone(sets -> {
            GuardedJobs jobs = sets.guard().jobs();
            return jobs.copy(from, to, replace, Optional.empty())
                    .thenCompose(jobs::whenDecided)
                    .handle((job, failure) -> {
                        if (failure == null) {
                            return job.switched() || job.reason().equals(SetJobs.NAME_TAKEN)
                                    ? Reply.integer(job.switched() ? 1 : 0)
                                    : Reply.error("ERR the copy was aborted: " + job.reason());
                        }
                        Refusal refusal = Refusal.of(failure);
                        return refusal.kind() == Refusal.Kind.NOT_FOUND
                                        || refusal.reason().equals(SetJobs.NAME_TAKEN)
                                ? Reply.integer(0)
                                : Reply.failure(refusal);
                    });
        });
    }
}
