package dunlin.resp.command;

import dunlin.resp.command.Command.Kind;
import dunlin.resp.protocol.CommandError;
import dunlin.resp.protocol.Reply;
import dunlin.resp.protocol.Request;
import dunlin.resp.session.Session;
import org.jspecify.annotations.Nullable;

/** Turns each request of one connection into an action, or queues it while a transaction is open. */
public final class Dispatcher {
    private static final Action QUEUED = Action.answer(Reply.status("QUEUED"));

    private final CommandTable commands;
    private final Session session;
    private @Nullable Transaction transaction;

    public Dispatcher(CommandTable commands, Session session) {
        this.commands = commands;
        this.session = session;
    }

    /** The parsers here are for a connection with no open transaction. */
    static void addTo(CommandTable table) {
        table.add("multi", 1, Kind.TRANSACTION, "", "Starts a transaction.", (_, _) -> Action.OK);
        table.add("exec", 1, Kind.TRANSACTION, "", "Runs the queued commands.", (_, _) -> {
            throw new CommandError("EXEC without MULTI");
        });
        table.add("discard", 1, Kind.TRANSACTION, "", "Forgets the queued commands.", (_, _) -> {
            throw new CommandError("DISCARD without MULTI");
        });
    }

    public long queuedBytes() {
        return transaction == null ? 0 : transaction.bytes();
    }

    public void discardTransaction() {
        transaction = null;
    }

    public Action dispatch(Request request) {
        try {
            Command command = commands.find(request);
            session.received(command.name());
            checkArity(command, request);
            checkAccess(command);
            if (transaction != null) {
                return dispatchWithin(transaction, command, request);
            }
            if (command.name().equals("multi")) {
                transaction = new Transaction(session);
            }
            return command.plan(request, session);
        } catch (CommandError error) {
            if (transaction != null) {
                transaction.spoil();
            }
            return Action.answer(error.reply());
        }
    }

    public static CommandError noKey() {
        return new CommandError("NOAUTH", "Authentication required.");
    }

    private void checkAccess(Command command) {
        if (!session.access().covers(command.kind().needs())) {
            throw session.isAuthenticated()
                    ? new CommandError("NOPERM", "the read-only key cannot run '" + command.name() + "'")
                    : noKey();
        }
    }

    private void checkArity(Command command, Request request) {
        if (command.accepts(request.size())) {
            return;
        }
        CommandError error = CommandError.arity(command.name());
        if (command.name().equals("exec")) {
            discardTransaction();
            throw new CommandError("EXECABORT", "Transaction discarded because of: " + error.getMessage());
        }
        throw error;
    }

    private Action dispatchWithin(Transaction open, Command command, Request request) {
        return switch (command.name()) {
            case "multi" -> Action.answer(Reply.error("ERR MULTI calls can not be nested"));
            case "exec" -> {
                discardTransaction();
                yield open.plan();
            }
            case "discard" -> {
                discardTransaction();
                yield Action.OK;
            }
            case "reset", "quit" -> {
                discardTransaction();
                yield command.plan(request, session);
            }
            default -> {
                open.queue(command, request);
                yield QUEUED;
            }
        };
    }
}
