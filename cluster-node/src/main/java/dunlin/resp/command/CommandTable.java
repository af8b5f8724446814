package dunlin.resp.command;

import dunlin.resp.command.Command.Kind;
import dunlin.resp.protocol.CommandError;
import dunlin.resp.protocol.Reply;
import dunlin.resp.protocol.Request;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** Every command that the server knows. It does not change once it is made. */
public final class CommandTable {
    private static final int QUOTED_ARGUMENT_CHARS = 128;

    private final Map<String, Command> byName = new LinkedHashMap<>();
    private final Set<String> containers = new HashSet<>();

    public CommandTable() {
        VectorCommands.addTo(this);
        KeyCommands.addTo(this);
        ConnectionCommands.addTo(this);
        ClientCommands.addTo(this);
        ServerCommands.addTo(this);
        Dispatcher.addTo(this);
        new CommandCatalog(this).addToTable();
    }

    void add(String name, int arity, Kind kind, String usage, String summary, Command.Parser parser) {
        byName.put(name.toUpperCase(Locale.ROOT), new Command(name, arity, kind, usage, summary, parser));
    }

    /** Adds a command whose second word picks a subcommand, along with its HELP. */
    void addContainer(String name, Kind kind, String summary) {
        addContainer(name, -2, kind, summary, (_, _) -> {
            throw CommandError.arity(name);
        });
    }

    void addContainer(String name, int arity, Kind kind, String summary, Command.Parser bare) {
        add(name, arity, kind, "", summary, bare);
        containers.add(name);
        add(name + "|help", 2, kind, "", "Lists the subcommands.", (_, _) -> Action.answer(help(name)));
    }

    List<Command> all() {
        return List.copyOf(byName.values());
    }

    List<Command> subcommands(String container) {
        return byName.values().stream()
                .filter(command -> command.name().startsWith(container + "|"))
                .toList();
    }

    Optional<Command> named(String upperCaseName) {
        return Optional.ofNullable(byName.get(upperCaseName));
    }

    /** The command or subcommand that a request names, whatever its arity. */
    Command find(Request request) {
        String name = request.keyword(0);
        Command command = byName.get(name);
        if (command == null || command.isSubcommand()) {
            throw unknown(request);
        }
        if (request.size() == 1 || !containers.contains(command.name())) {
            return command;
        }
        return named(name + "|" + request.keyword(1))
                .orElseThrow(
                        () -> new CommandError("unknown subcommand " + request.quoted(1) + ". Try " + name + " HELP."));
    }

    private static CommandError unknown(Request request) {
        StringBuilder arguments = new StringBuilder();
        for (int word = 1; word < request.size() && arguments.length() < QUOTED_ARGUMENT_CHARS; word++) {
            arguments.append(request.quoted(word)).append(' ');
        }
        return new CommandError("unknown command " + request.quoted(0)
                + (arguments.isEmpty() ? "" : ", with args beginning with: " + arguments));
    }

    private Reply help(String container) {
        List<Reply> lines = new ArrayList<>();
        for (Command command : subcommands(container)) {
            String words = command.name().replace('|', ' ').toUpperCase(Locale.ROOT);
            lines.add(Reply.status((words + " " + command.usage()).strip()));
            lines.add(Reply.status("    " + command.summary()));
        }
        return Reply.array(lines);
    }
}
