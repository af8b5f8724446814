package dunlin.resp.command;

import static dunlin.resp.command.Command.Kind.READS_KEYS;
import static dunlin.resp.command.Command.Kind.WRITES_KEYS;

import dunlin.diskann.Revision;
import dunlin.persistence.SetKey;
import dunlin.resp.protocol.CommandError;
import dunlin.resp.protocol.Reply;
import dunlin.resp.protocol.Request;
import dunlin.service.Lifetime;
import dunlin.service.Read;
import dunlin.service.Write;
import dunlin.service.Write.Expire.Condition;
import java.util.EnumSet;
import java.util.Locale;
import java.util.Set;
import java.util.function.LongFunction;
import java.util.function.LongUnaryOperator;

/** The commands that set and read when a key expires. */
final class ExpiryCommands {
    private static final int SECOND = 1000;
    private static final String CONDITIONS = " [NX|XX|GT|LT]";

    private ExpiryCommands() {}

    static void addTo(CommandTable table) {
        table.add(
                "expire",
                -3,
                WRITES_KEYS,
                "key seconds" + CONDITIONS,
                "Has a set expire after a time.",
                expire(SECOND, Lifetime::fromNow));
        table.add(
                "pexpire",
                -3,
                WRITES_KEYS,
                "key milliseconds" + CONDITIONS,
                "Has a set expire after a time.",
                expire(1, Lifetime::fromNow));
        table.add(
                "expireat",
                -3,
                WRITES_KEYS,
                "key unix-seconds" + CONDITIONS,
                "Has a set expire at a time.",
                expire(SECOND, Lifetime::until));
        table.add(
                "pexpireat",
                -3,
                WRITES_KEYS,
                "key unix-milliseconds" + CONDITIONS,
                "Has a set expire at a time.",
                expire(1, Lifetime::until));
        table.add(
                "persist",
                2,
                WRITES_KEYS,
                "key",
                "Keeps a set from expiring.",
                (request, session) ->
                        change(session.key(request, 1), new Write.Expire(Lifetime.FOREVER, Set.of(Condition.XX))));
        table.add(
                "ttl", 2, READS_KEYS, "key", "Gives the seconds until a set expires.", report(at -> rounded(left(at))));
        table.add(
                "pttl",
                2,
                READS_KEYS,
                "key",
                "Gives the milliseconds until a set expires.",
                report(ExpiryCommands::left));
        table.add(
                "expiretime",
                2,
                READS_KEYS,
                "key",
                "Gives the Unix time at which a set expires.",
                report(ExpiryCommands::rounded));
        table.add("pexpiretime", 2, READS_KEYS, "key", "Gives that time in milliseconds.", report(at -> at));
    }

    private static Command.Parser expire(int unit, LongFunction<Lifetime> lifetime) {
        return (request, session) -> {
            Set<Condition> conditions = conditions(request);
            long time = request.integer(2);
            if (time < 0 || time > Lifetime.LATEST / unit) {
                throw new CommandError("invalid expire time in '"
                        + request.keyword(0).toLowerCase(Locale.ROOT) + "' command: "
                        + (time < 0 ? "it cannot be negative; DEL deletes a set" : "it is after the year 9999"));
            }
            return change(session.key(request, 1), new Write.Expire(lifetime.apply(time * unit), conditions));
        };
    }

    private static Set<Condition> conditions(Request request) {
        Set<Condition> conditions = EnumSet.noneOf(Condition.class);
        for (int word = 3; word < request.size(); word++) {
            if (!request.keyword(word).matches("NX|XX|GT|LT")) {
                throw new CommandError("Unsupported option " + request.quoted(word));
            }
            conditions.add(Condition.valueOf(request.keyword(word)));
        }
        if (conditions.contains(Condition.NX) && conditions.size() > 1) {
            throw new CommandError("NX and XX, GT or LT options at the same time are not compatible");
        }
        if (conditions.contains(Condition.GT) && conditions.contains(Condition.LT)) {
            throw new CommandError("GT and LT options at the same time are not compatible");
        }
        return conditions;
    }

    private static Action change(SetKey key, Write.Expire expire) {
        return Action.on(key, expire, done -> Reply.integer(done ? 1 : 0));
    }

    /** -2 stands for no key, and -1 for one that does not expire. */
    private static Command.Parser report(LongUnaryOperator figure) {
        return (request, session) -> Action.on(
                session.key(request, 1),
                new Read.Deadline(),
                found -> Reply.integer(found.map(at -> at == Revision.NEVER ? -1 : figure.applyAsLong(at))
                        .orElse(-2L)));
    }

    private static long left(long expiresAt) {
        return Math.max(0, expiresAt - System.currentTimeMillis());
    }

    private static long rounded(long millis) {
        return (millis + SECOND / 2) / SECOND;
    }
}
