package dunlin.resp.command;

import static dunlin.resp.command.Command.Kind.READS_KEYS;
import static dunlin.resp.command.Command.Kind.WRITES_KEYS;

import dunlin.diskann.Bytes;
import dunlin.persistence.SetKey;
import dunlin.resp.protocol.CommandError;
import dunlin.resp.protocol.Reply;
import dunlin.resp.protocol.Request;
import dunlin.resp.session.Session;
import dunlin.security.Glob;
import dunlin.service.Read;
import dunlin.service.Write;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** The commands that treat sets as keys, whatever they hold. */
final class KeyCommands {
    private static final String TYPE = "vectorset";
    private static final int PAGE_KEYS = 10_000;
    private static final int DEFAULT_SCAN_KEYS = 10;
    private static final int MAX_SCAN_KEYS = 1_000_000;

    /** The heap that a key takes besides its bytes. */
    private static final long KEY_BYTES = 48;

    private KeyCommands() {}

    static void addTo(CommandTable table) {
        Command.Parser drop = (request, session) -> Action.count(keys(request, session), new Write.Drop());
        table.add("del", -2, WRITES_KEYS, "key...", "Deletes sets.", drop);
        table.add("unlink", -2, WRITES_KEYS, "key...", "Deletes sets.", drop);
        table.add(
                "exists",
                -2,
                READS_KEYS,
                "key...",
                "Counts the given keys that exist.",
                (request, session) -> Action.count(keys(request, session), new Read.Exists()));
        table.add(
                "type",
                2,
                READS_KEYS,
                "key",
                "Gives a key's type.",
                ifExists(Reply.status(TYPE), Reply.status("none")));
        ExpiryCommands.addTo(table);
        RenameCommands.addTo(table);
        table.add("keys", 2, READS_KEYS, "pattern", "Lists the keys that match.", KeyCommands::list);
        table.add(
                "scan",
                -2,
                READS_KEYS,
                "cursor [MATCH pattern] [COUNT count] [TYPE type]",
                "Lists keys a page at a time.",
                KeyCommands::scan);
        table.add("dbsize", 1, READS_KEYS, "", "Counts the keys.", KeyCommands::size);
        table.add(
                "flushdb",
                -1,
                WRITES_KEYS,
                "[ASYNC|SYNC]",
                "Deletes the sets of this database.",
                (request, session) -> flush(request, session.database(), session.database()));
        table.add(
                "flushall",
                -1,
                WRITES_KEYS,
                "[ASYNC|SYNC]",
                "Deletes the sets of every database.",
                (request, _) -> flush(request, 0, SetKey.DATABASES - 1));
        table.addContainer("memory", Command.Kind.SERVER, "Reports on memory.");
        table.add(
                "memory|usage",
                -3,
                READS_KEYS,
                "key [SAMPLES count]",
                "Gives the bytes of RAM that a set holds.",
                KeyCommands::memoryUsage);
    }

    /** Checks every key first, so that a DEL which is refused for its names has deleted nothing. */
    private static List<SetKey> keys(Request request, Session session) {
        int limit = session.limits().keyBytes();
        List<SetKey> keys = new ArrayList<>();
        for (int word = 1; word < request.size(); word++) {
            if (request.length(word) > limit) {
                throw new CommandError("key is too long: the limit is " + limit + " bytes");
            }
            keys.add(session.key(request, word));
            if (!session.guard().permit().confinement().reaches(keys.getLast())) {
                throw new CommandError("NOPERM", "this key may not use a set of that name");
            }
        }
        return keys;
    }

    private static Command.Parser ifExists(Reply yes, Reply no) {
        return (request, session) -> Action.on(session.key(request, 1), new Read.Exists(), exists -> exists ? yes : no);
    }

    private static Action size(Request request, Session session) {
        int database = session.database();
        return Action.alone(sets -> sets.service().count(database).thenApply(count -> Reply.integer(count.sets())));
    }

    private static Action list(Request request, Session session) {
        Glob pattern = new Glob(request.bytes(1), session.limits().keyBytes());
        int database = session.database();
        return Action.alone(sets -> listAfter(null, sets, database, pattern, new ArrayList<>()));
    }

    // Matching many keys takes too long for an I/O thread or one of the service's, hence the asynchronous steps.
    private static CompletableFuture<Reply> listAfter(
            @Nullable Bytes after, Action.Sets sets, int database, Glob pattern, List<Bytes> found) {
        return sets.service().keys(database, after, PAGE_KEYS).thenComposeAsync(page -> {
            found.addAll(matching(page, pattern, sets));
            return page.size() < PAGE_KEYS
                    ? CompletableFuture.completedFuture(Reply.strings(found))
                    : listAfter(page.getLast(), sets, database, pattern, found);
        });
    }

    private static Action scan(Request request, Session session) {
        long cursor = cursor(request.bytes(1));
        Glob pattern = Glob.ANYTHING;
        long count = DEFAULT_SCAN_KEYS;
        boolean typeMatches = true;
        for (int word = 2; word < request.size(); word += 2) {
            switch (word + 1 < request.size() ? request.keyword(word) : "") {
                case "MATCH" ->
                    pattern = new Glob(request.bytes(word + 1), session.limits().keyBytes());
                case "COUNT" -> count = request.integer(word + 1);
                case "TYPE" -> typeMatches = request.keyword(word + 1).equalsIgnoreCase(TYPE);
                default -> throw CommandError.syntax();
            }
            if (count < 1) {
                throw CommandError.syntax();
            }
        }
        if (!typeMatches) {
            return Action.answer(page(0, List.of()));
        }
        int database = session.database();
        int limit = Math.clamp(count, 1, MAX_SCAN_KEYS);
        Glob wanted = pattern;
        return Action.alone(sets -> sets.service()
                .scan(database, cursor, limit)
                .thenApplyAsync(page -> page(page.cursor(), matching(page.keys(), wanted, sets))));
    }

    private static long cursor(Bytes text) {
        try {
            return Long.parseUnsignedLong(text.toString());
        } catch (NumberFormatException e) {
            throw new CommandError("invalid cursor");
        }
    }

    private static List<Bytes> matching(List<Bytes> keys, Glob pattern, Action.Sets sets) {
        List<Bytes> matches = keys.stream().filter(pattern::matches).toList();
        sets.keep(matches.stream().mapToLong(key -> KEY_BYTES + key.length()).sum());
        return matches;
    }

    private static Reply page(long cursor, List<Bytes> keys) {
        return Reply.array(Reply.string(Long.toUnsignedString(cursor)), Reply.strings(keys));
    }

    private static Action flush(Request request, int first, int last) {
        if (request.size() > (Set.of("ASYNC", "SYNC").contains(request.keyword(1)) ? 2 : 1)) {
            throw CommandError.syntax();
        }
        return Action.alone(sets -> sets.service().flush(first, last).thenApply(_ -> Reply.OK));
    }

    private static Action memoryUsage(Request request, Session session) {
        for (int word = 3; word < request.size(); word += 2) {
            if (!request.keyword(word).equals("SAMPLES")
                    || word + 1 == request.size()
                    || request.integer(word + 1) < 0) {
                throw CommandError.syntax();
            }
        }
        return Action.on(
                session.key(request, 2),
                new Read.Describe(),
                found -> found.map(info -> Reply.integer(info.memoryBytes())).orElse(Reply.NULL));
    }
}
