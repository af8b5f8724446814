package dunlin.resp;

/** A command that is refused before it reaches the service. The connection goes on. */
final class CommandError extends RuntimeException {
    private final String prefix;

    CommandError(String message) {
        this("ERR", message);
    }

    CommandError(String prefix, String message) {
        super(message, null, false, false);
        this.prefix = prefix;
    }

    static CommandError syntax() {
        return new CommandError("syntax error");
    }

    static CommandError arity(String command) {
        return new CommandError("wrong number of arguments for '" + command + "' command");
    }

    Reply reply() {
        return Reply.error(prefix + " " + getMessage());
    }
}
