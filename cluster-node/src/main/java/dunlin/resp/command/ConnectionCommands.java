package dunlin.resp.command;

import static dunlin.resp.command.Command.Kind.CONNECTION;
import static dunlin.resp.command.Command.Kind.GREETING;

import dunlin.diskann.Bytes;
import dunlin.persistence.SetKey;
import dunlin.resp.protocol.CommandError;
import dunlin.resp.protocol.Reply;
import dunlin.resp.protocol.Request;
import dunlin.resp.session.Session;
import dunlin.security.Access;
import dunlin.security.KeyHash;
import dunlin.security.Permit;

/** The commands that open, test and end a connection. */
final class ConnectionCommands {
    private static final Bytes USER = Bytes.utf8("default");
    private static final Action PONG = Action.answer(Reply.status("PONG"));

    private ConnectionCommands() {}

    static void addTo(CommandTable table) {
        table.add("ping", -1, CONNECTION, "[message]", "Tests the connection.", ConnectionCommands::ping);
        table.add("echo", 2, CONNECTION, "message", "Returns the message.", ConnectionCommands::ping);
        table.add("select", 2, CONNECTION, "index", "Changes the database.", ConnectionCommands::select);
        table.add(
                "hello",
                -1,
                GREETING,
                "[protocol [AUTH username password] [SETNAME name]]",
                "Chooses the protocol, and describes the server.",
                ConnectionCommands::hello);
        table.add("auth", -2, GREETING, "[username] password", "Shows a key.", ConnectionCommands::auth);
        table.add("readonly", 1, CONNECTION, "", "Lets replicas answer reads.", (_, session) -> {
            session.readReplicas(true);
            return Action.OK;
        });
        table.add("readwrite", 1, CONNECTION, "", "Has owners answer reads again.", (_, session) -> {
            session.readReplicas(false);
            return Action.OK;
        });
        table.add("reset", 1, GREETING, "", "Makes the connection as it was when new.", (_, session) -> {
            session.reset();
            return Action.answer(Reply.status("RESET"));
        });
        table.add("quit", -1, GREETING, "", "Closes the connection.", (_, session) -> {
            session.quit();
            return Action.OK;
        });
    }

    private static Action ping(Request request, Session session) {
        return switch (request.size()) {
            case 1 -> PONG;
            case 2 -> Action.answer(Reply.string(request.bytes(1)));
            default -> throw CommandError.arity("ping");
        };
    }

    private static Action select(Request request, Session session) {
        session.select(database(request, 1));
        return Action.OK;
    }

    static int database(Request request, int word) {
        long database = request.integer(word);
        if (database != (int) database) {
            throw new CommandError(
                    "value is out of range, value must between " + Integer.MIN_VALUE + " and " + Integer.MAX_VALUE);
        }
        if (database < 0 || database >= SetKey.DATABASES) {
            throw new CommandError("DB index is out of range");
        }
        return (int) database;
    }

    private static Action hello(Request request, Session session) {
        boolean resp3 = request.size() == 1 ? session.isResp3() : asksForResp3(request);
        String name = session.name();
        KeyHash key = session.shownKey();
        for (int word = 2; word < request.size(); ) {
            String option = request.keyword(word);
            if (option.equals("AUTH") && word + 2 < request.size()) {
                key = checked(request.bytes(word + 1), request.bytes(word + 2), session);
                word += 3;
            } else if (option.equals("SETNAME") && word + 1 < request.size()) {
                name = ClientCommands.clientName(request, word + 1);
                word += 2;
            } else {
                throw new CommandError("Syntax error in HELLO option " + request.quoted(word));
            }
        }
        if (session.backend().guards().permitOf(key).access() == Access.NONE) {
            throw new CommandError(
                    "NOAUTH", "HELLO needs a key: send AUTH first, or HELLO <protocol> AUTH default <key>");
        }
        session.show(key);
        session.setName(name);
        session.useResp3(resp3);
        return Action.answer(new Reply.Fields()
                .put("server", "redis")
                .put("version", ServerCommands.REDIS_VERSION)
                .put("proto", resp3 ? 3 : 2)
                .put("id", session.id())
                .put("mode", "standalone")
                .put("role", "master")
                .put("modules", ServerCommands.MODULES));
    }

    private static boolean asksForResp3(Request request) {
        long protocol = request.integer(
                1, -Long.MAX_VALUE, Long.MAX_VALUE, "Protocol version is not an integer or out of range");
        if (protocol != 2 && protocol != 3) {
            throw new CommandError("NOPROTO", "unsupported protocol version");
        }
        return protocol == 3;
    }

    /** Without keys it answers as a Redis with no password does. A wrong key leaves the connection as it was. */
    private static Action auth(Request request, Session session) {
        if (request.size() == 2 && !session.backend().guards().isLocked()) {
            throw new CommandError("AUTH <password> called without any password configured for the default user."
                    + " Are you sure your configuration is correct?");
        }
        if (request.size() > 3) {
            throw CommandError.syntax();
        }
        session.show(
                checked(request.size() == 2 ? USER : request.bytes(1), request.bytes(request.size() - 1), session));
        return Action.OK;
    }

    /** The user may be the key's name, for clients that need one. */
    private static KeyHash checked(Bytes user, Bytes key, Session session) {
        KeyHash hash = KeyHash.of(key.array());
        Permit permit = session.backend().guards().permitOf(hash);
        if (permit.access() == Access.NONE
                || !(user.equals(USER) || (user.length() > 0 && user.equals(Bytes.utf8(permit.name()))))) {
            throw new CommandError("WRONGPASS", "invalid username-password pair or user is disabled.");
        }
        return hash;
    }
}
