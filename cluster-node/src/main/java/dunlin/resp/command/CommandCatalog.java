package dunlin.resp.command;

import static dunlin.resp.command.Command.Kind.SERVER;

import dunlin.diskann.Bytes;
import dunlin.resp.protocol.CommandError;
import dunlin.resp.protocol.Reply;
import dunlin.resp.protocol.Request;
import dunlin.resp.session.Session;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/** COMMAND and its subcommands, from which clients learn where keys are, and redis-cli takes its help and hints. */
final class CommandCatalog {
    private final CommandTable table;

    CommandCatalog(CommandTable table) {
        this.table = table;
    }

    void addToTable() {
        table.addContainer("command", -1, SERVER, "Describes every command.", this::info);
        table.add(
                "command|count",
                2,
                SERVER,
                "",
                "Counts the commands.",
                (_, _) -> Action.answer(Reply.integer(topLevel().size())));
        table.add("command|info", -2, SERVER, "[name...]", "Gives arities, flags and key positions.", this::info);
        table.add("command|docs", -2, SERVER, "[name...]", "Gives summaries and arguments.", this::docs);
        table.add(
                "command|list",
                -2,
                SERVER,
                "[FILTERBY (MODULE name|ACLCAT category|PATTERN pattern)]",
                "Lists the commands' names.",
                this::list);
        table.add("command|getkeys", -3, SERVER, "command [argument...]", "Picks out the keys.", this::keys);
    }

    private List<Command> topLevel() {
        return table.all().stream().filter(command -> !command.isSubcommand()).toList();
    }

    private List<Optional<Command>> named(Request request) {
        return request.size() <= 2
                ? topLevel().stream().map(Optional::of).toList()
                : IntStream.range(2, request.size())
                        .mapToObj(word -> table.named(request.keyword(word)))
                        .toList();
    }

    private Action info(Request request, Session session) {
        List<Optional<Command>> commands = named(request);
        // Each description is made as it is written, since a request may name one command a million times.
        return Action.answer(out -> {
            out.array(commands.size());
            commands.forEach(
                    command -> command.map(this::describe).orElse(Reply.NULL).writeTo(out));
        });
    }

    private Reply describe(Command command) {
        boolean hasKeys = command.firstKey() > 0;
        return Reply.array(
                Reply.string(command.name()),
                Reply.integer(command.arity()),
                Reply.set(List.of(Reply.status(command.kind().flag()))),
                Reply.integer(command.firstKey()),
                Reply.integer(command.lastKey()),
                Reply.integer(hasKeys ? 1 : 0),
                Reply.set(List.of(Reply.status("@" + category(command)))),
                Reply.set(List.of()),
                Reply.set(hasKeys ? List.of(keySpecification(command)) : List.of()),
                Reply.array(table.subcommands(command.name()).stream()
                        .map(this::describe)
                        .toList()));
    }

    private static String category(Command command) {
        return switch (command.kind()) {
            case GREETING, CONNECTION, SERVER -> "connection";
            case TRANSACTION -> "transaction";
            case READS_VECTORS, READS_KEYS -> "read";
            case WRITES_VECTORS, WRITES_KEYS -> "write";
        };
    }

    private static Reply keySpecification(Command command) {
        Reply first = new Reply.Fields().put("index", command.firstKey());
        Reply others = new Reply.Fields()
                .put("lastkey", command.lastKey() < 0 ? -1 : command.lastKey() - command.firstKey())
                .put("keystep", 1)
                .put("limit", 0);
        return new Reply.Fields()
                .put("flags", Reply.set(List.of(Reply.status(category(command).equals("write") ? "RW" : "RO"))))
                .put("begin_search", new Reply.Fields().put("type", "index").put("spec", first))
                .put("find_keys", new Reply.Fields().put("type", "range").put("spec", others));
    }

    private Action docs(Request request, Session session) {
        return Action.answer(document(
                named(request).stream().flatMap(Optional::stream).distinct().toList()));
    }

    private Reply document(List<Command> commands) {
        Reply.Fields documents = new Reply.Fields();
        for (Command command : commands) {
            Reply.Fields fields = new Reply.Fields()
                    .put("summary", command.summary())
                    .put("group", command.kind().group());
            if (!command.usage().isEmpty()) {
                fields.put("arguments", Usage.arguments(command.usage()));
            }
            List<Command> subcommands = table.subcommands(command.name());
            if (!subcommands.isEmpty()) {
                fields.put("subcommands", document(subcommands));
            }
            documents.put(command.name(), fields);
        }
        return documents;
    }

    private Action list(Request request, Session session) {
        return Action.answer(Reply.strings(table.all().stream()
                .filter(selection(request))
                .map(command -> Bytes.utf8(command.name()))
                .toList()));
    }

    private static Predicate<Command> selection(Request request) {
        if (request.size() == 2) {
            return _ -> true;
        }
        if (request.size() != 5 || !request.keyword(2).equals("FILTERBY")) {
            throw CommandError.syntax();
        }
        String value = request.keyword(4);
        return switch (request.keyword(3)) {
            case "MODULE" ->
                command -> command.kind().group().equals("module") && value.equalsIgnoreCase(ServerCommands.MODULE);
            case "ACLCAT" -> command -> value.equalsIgnoreCase(category(command));
            case "PATTERN" -> {
                Predicate<String> wanted = ServerCommands.namesMatching(request.bytes(4));
                yield command -> wanted.test(command.name());
            }
            default -> throw CommandError.syntax();
        };
    }

    private Action keys(Request request, Session session) {
        Request inner = request.from(2);
        Command command;
        try {
            command = table.find(inner);
        } catch (CommandError unknown) {
            throw new CommandError("Invalid command specified");
        }
        if (command.firstKey() == 0) {
            throw new CommandError("The command has no key arguments");
        }
        if (!command.accepts(inner.size())) {
            throw new CommandError("Invalid number of arguments specified for command");
        }
        int end = command.lastKey() < 0 ? inner.size() : command.lastKey() + 1;
        return Action.answer(Reply.strings(
                IntStream.range(command.firstKey(), end).mapToObj(inner::bytes).toList()));
    }
}
