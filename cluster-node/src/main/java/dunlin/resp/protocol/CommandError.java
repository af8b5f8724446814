package dunlin.resp.protocol;

/** A command that is refused before it reaches the service. The connection goes on. */
public final class CommandError extends RuntimeException {
    private final String prefix;

    public CommandError(String message) {
        this("ERR", message);
    }

    public CommandError(String prefix, String message) {
        super(message, null, false, false);
        this.prefix = prefix;
    }

    public static CommandError syntax() {
        return new CommandError("syntax error");
    }

    public static CommandError arity(String command) {
        return new CommandError("wrong number of arguments for '" + command + "' command");
    }

    public Reply reply() {
        return Reply.error(prefix + " " + getMessage());
    }
}
