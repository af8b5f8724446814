package dunlin.faults;

import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Sends commands to one node, and records each in the history. For one thread at a time. */
final class Client implements AutoCloseable {
    private final String name;
    private final Member member;
    private final boolean readOnly;
    private final History history;
    private @Nullable Connection connection;
    private List<Command> inFlight = List.of();
    private long sentAt;

    Client(String role, Member member, boolean readOnly, History history) {
        this.name = role + "@" + member;
        this.member = member;
        this.readOnly = readOnly;
        this.history = history;
    }

    /** Sends one pipeline, and tells whether all of it succeeded. */
    boolean call(List<Command> commands) {
        return send(commands) && receive();
    }

    /** False if nothing was sent. Otherwise {@link #receive} must follow. */
    boolean send(List<Command> commands) {
        try {
            if (connection == null) {
                connection = new Connection(member, readOnly);
            }
        } catch (IOException e) {
            return false;
        }
        inFlight = commands;
        sentAt = System.nanoTime();
        try {
            connection.send(commands.stream().map(Command::words).toList());
        } catch (IOException e) {
            close();
        }
        return true;
    }

    boolean receive() {
        boolean succeeded = true;
        for (Command command : inFlight) {
            Outcome outcome = readOutcome(command);
            history.add(new Operation(name, command, sentAt, System.nanoTime(), outcome), readOnly);
            succeeded &= outcome instanceof Outcome.Ok;
        }
        inFlight = List.of();
        return succeeded;
    }

    private Outcome readOutcome(Command command) {
        if (connection == null) {
            return new Outcome.Unknown("the connection broke");
        }
        try {
            return switch (connection.read()) {
                case Connection.Values(List<String> items) -> new Outcome.Ok(command.decode(items));
                case Connection.Refusal(String message)
                when message.startsWith("TRYAGAIN") -> new Outcome.Failed(message);
                case Connection.Refusal(String message) -> {
                    if (!message.startsWith("UNCERTAIN")) {
                        history.addStrangeError("%s %s was told '%s' for %s"
                                .formatted(Timeline.clock(System.nanoTime()), name, message, command));
                    }
                    yield new Outcome.Unknown(message);
                }
            };
        } catch (IOException e) {
            close();
            return new Outcome.Unknown(e.toString());
        }
    }

    @Override
    public void close() {
        if (connection != null) {
            connection.close();
            connection = null;
        }
    }
}
