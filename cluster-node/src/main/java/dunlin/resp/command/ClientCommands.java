package dunlin.resp.command;

import static dunlin.resp.command.Command.Kind.CONNECTION;

import dunlin.diskann.Bytes;
import dunlin.resp.protocol.CommandError;
import dunlin.resp.protocol.Reply;
import dunlin.resp.protocol.Request;
import dunlin.resp.session.Session;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The subcommands of CLIENT. */
final class ClientCommands {
    private static final int LONGEST_LABEL = 1024;

    private ClientCommands() {}

    static void addTo(CommandTable table) {
        table.addContainer("client", CONNECTION, "Names and lists connections.");
        table.add(
                "client|id",
                2,
                CONNECTION,
                "",
                "Gives this connection's number.",
                (_, session) -> Action.answer(Reply.integer(session.id())));
        table.add(
                "client|getname",
                2,
                CONNECTION,
                "",
                "Gives this connection's name.",
                (_, session) -> Action.answer(Reply.stringOrNull(Bytes.utf8(session.name()))));
        table.add("client|setname", 3, CONNECTION, "name", "Names this connection.", ClientCommands::setName);
        table.add(
                "client|setinfo",
                4,
                CONNECTION,
                "(LIB-NAME name|LIB-VER version)",
                "Records the client's library.",
                ClientCommands::setInfo);
        table.add(
                "client|info",
                2,
                CONNECTION,
                "",
                "Describes this connection.",
                (_, session) -> Action.answer(Reply.text(session.describe())));
        table.add("client|list", -2, CONNECTION, "[TYPE type|ID id...]", "Lists connections.", ClientCommands::list);
        table.add("client|no-evict", 3, CONNECTION, "(ON|OFF)", "Has no effect.", ClientCommands::ignoreSwitch);
        table.add("client|no-touch", 3, CONNECTION, "(ON|OFF)", "Has no effect.", ClientCommands::ignoreSwitch);
    }

    static String clientName(Request request, int word) {
        return label(request, word, "Client names");
    }

    private static Action setName(Request request, Session session) {
        session.setName(clientName(request, 2));
        return Action.OK;
    }

    private static Action setInfo(Request request, Session session) {
        switch (request.keyword(2)) {
            case "LIB-NAME" ->
                session.setLibraryName(label(request, 3, request.bytes(2).toString()));
            case "LIB-VER" ->
                session.setLibraryVersion(label(request, 3, request.bytes(2).toString()));
            default -> throw new CommandError("Unrecognized option " + request.quoted(2));
        }
        return Action.OK;
    }

    /** Text that is safe in a line of CLIENT LIST. */
    private static String label(Request request, int word, String what) {
        if (request.length(word) > LONGEST_LABEL) {
            throw new CommandError(what + " cannot be longer than " + LONGEST_LABEL + " bytes.");
        }
        String label = request.bytes(word).toString();
        if (label.chars().anyMatch(character -> character < '!' || character > '~')) {
            throw new CommandError(what + " cannot contain spaces, newlines or special characters.");
        }
        return label;
    }

    private static Action list(Request request, Session session) {
        List<Session> visible = session.guard().permit().isConfined()
                ? List.of(session)
                : session.backend().clients().connected();
        return Action.answer(Reply.text(visible.stream()
                .filter(selection(request))
                .map(Session::describe)
                .collect(Collectors.joining())));
    }

    private static Predicate<Session> selection(Request request) {
        if (request.size() == 2) {
            return _ -> true;
        }
        if (request.size() == 4 && request.keyword(2).equals("TYPE")) {
            return switch (request.keyword(3)) {
                case "NORMAL" -> _ -> true;
                case "MASTER", "REPLICA", "SLAVE", "PUBSUB" -> _ -> false;
                default -> throw new CommandError("Unknown client type " + request.quoted(3));
            };
        }
        if (request.size() < 4 || !request.keyword(2).equals("ID")) {
            throw CommandError.syntax();
        }
        Set<Long> ids = IntStream.range(3, request.size())
                .mapToObj(word -> request.integer(word, -Long.MAX_VALUE, Long.MAX_VALUE, "Invalid client ID"))
                .collect(Collectors.toSet());
        return client -> ids.contains(client.id());
    }

    private static Action ignoreSwitch(Request request, Session session) {
        if (!Set.of("ON", "OFF").contains(request.keyword(2))) {
            throw CommandError.syntax();
        }
        return Action.OK;
    }
}
