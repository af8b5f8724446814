package dunlin.resp;

/**
 * One entry of the command table.
 *
 * @param name as Redis reports it: upper case for a vector command, and {@code client|id} for a subcommand
 * @param arity the number of words, the name included; if negative, the least number
 * @param usage the arguments, in the notation that {@link Usage} reads
 */
record Command(String name, int arity, Kind kind, String usage, String summary, Parser parser) {

    /** What a command works on. */
    enum Kind {
        CONNECTION("connection", "fast"),
        TRANSACTION("transactions", "fast"),
        SERVER("server", "fast"),
        READS_VECTORS("module", "readonly"),
        WRITES_VECTORS("module", "write"),
        READS_KEYS("generic", "readonly"),
        WRITES_KEYS("generic", "write");

        private final String group;
        private final String flag;

        Kind(String group, String flag) {
            this.group = group;
            this.flag = flag;
        }

        String group() {
            return group;
        }

        String flag() {
            return flag;
        }
    }

    /** Turns a request of the right arity into an action that keeps no reference to it, or throws CommandError. */
    @FunctionalInterface
    interface Parser {
        Action parse(Request request, Session session);
    }

    boolean accepts(int words) {
        return arity < 0 ? words >= -arity : words == arity;
    }

    boolean isSubcommand() {
        return name.contains("|");
    }

    /** The position of the first key; 0 if it takes none. */
    int firstKey() {
        return !usage.startsWith("key") ? 0 : isSubcommand() ? 2 : 1;
    }

    /** The position of the last key; -1 if they go on to the end. */
    int lastKey() {
        return usage.equals("key...") ? -1 : firstKey();
    }

    /** Parses a request. If it is wrong, the action answers with the error. */
    Action plan(Request request, Session session) {
        try {
            return parser.parse(request, session);
        } catch (CommandError error) {
            return Action.answer(error.reply());
        }
    }
}
