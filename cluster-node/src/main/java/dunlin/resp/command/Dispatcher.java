package dunlin.resp.command;

import dunlin.load.Reservation;
import dunlin.resp.command.Command.Kind;
import dunlin.resp.protocol.CommandError;
import dunlin.resp.protocol.Reply;
import dunlin.resp.protocol.Request;
import dunlin.resp.session.Session;
import dunlin.service.Refusal;
import org.jspecify.annotations.Nullable;

/** Turns each request of one connection into an action, or queues it while a transaction is open. */
public final class Dispatcher {
    private static final Action QUEUED = Action.answer(Reply.status("QUEUED"));

    private static final int SMALL_REQUEST_BYTES = 32 << 10;

    /** What a reply that is known at once takes while it waits for its turn. */
    private static final int ANSWER_BYTES = 128;

    private final CommandTable commands;
    private final Session session;
    private final Reservation queued;
    private @Nullable Transaction transaction;
    private long lastWeight;

    /** @param queued holds what the commands of an open transaction will need */
    public Dispatcher(CommandTable commands, Session session, Reservation queued) {
        this.queued = queued;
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

    /** The heap that the last action holds. That of EXEC holds the commands which it took from the queue. */
    public long lastWeight() {
        return lastWeight;
    }

    public void discardTransaction() {
        transaction = null;
        queued.resize(0);
    }

    public Action dispatch(Request request) {
        lastWeight = ANSWER_BYTES;
        try {
            Command command = commands.find(request);
            session.received(command.name());
            checkArity(command, request);
            checkAccess(command);
            if (transaction != null) {
                return dispatchWithin(transaction, command, request);
            }
            if (command.name().equals("multi")) {
                transaction = new Transaction(session, queued);
            }
            checkRoom(command, request);
            lastWeight = command.heapBytes(request);
            return command.plan(request, session);
        } catch (CommandError error) {
            return refuse(error.reply());
        } catch (Refusal refusal) {
            return refuse(Reply.failure(refusal));
        }
    }

    public static CommandError noKey() {
        return new CommandError("NOAUTH", "Authentication required.");
    }

    private Action refuse(Reply error) {
        if (transaction != null) {
            transaction.spoil();
        }
        return Action.answer(error);
    }

    /** A large command can become many times its size when it is parsed, so it is refused before that. */
    private void checkRoom(Command command, Request request) {
        if (request.weight() > SMALL_REQUEST_BYTES) {
            long bytes = command.mostHeapBytes(request);
            queued.add(bytes);
            queued.release(bytes);
        }
    }

    private void checkAccess(Command command) {
        if (!session.guard().permit().access().covers(command.kind().needs())) {
            if (command.name().equals("exec") || command.name().equals("discard")) {
                // The key has ended inside a transaction, where a new AUTH would only be queued.
                discardTransaction();
            }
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
                lastWeight += open.heapBytes();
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
