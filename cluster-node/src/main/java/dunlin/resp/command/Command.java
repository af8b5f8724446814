package dunlin.resp.command;

import dunlin.diskann.filter.Filter;
import dunlin.resp.protocol.CommandError;
import dunlin.resp.protocol.Request;
import dunlin.resp.session.Session;
import dunlin.security.Access;

/**
 * One entry of the command table.
 *
 * @param name as Redis reports it: upper case for a vector command, and {@code client|id} for a subcommand
 * @param arity the number of words, the name included; if negative, the least number
 * @param usage the arguments, in the notation that {@link Usage} reads
 */
record Command(String name, int arity, Kind kind, String usage, String summary, Parser parser) {

    /** The action, the key and the futures of an operation. */
    private static final long OPERATION_BYTES = 384;

    /** What the service reserves for an operation on one element, besides three copies of its bytes. */
    private static final long SERVICE_BYTES = 1280;

    private static final int SHORT_FILTER_BYTES = 40;

    /** What a command works on. */
    enum Kind {
        /** Shows a key, or gives one up. */
        GREETING("connection", "fast", Access.NONE),
        CONNECTION("connection", "fast", Access.READ),
        TRANSACTION("transactions", "fast", Access.READ),
        SERVER("server", "fast", Access.READ),
        READS_VECTORS("module", "readonly", Access.READ),
        WRITES_VECTORS("module", "write", Access.WRITE),
        READS_KEYS("generic", "readonly", Access.READ),
        WRITES_KEYS("generic", "write", Access.WRITE);

        private final String group;
        private final String flag;
        private final Access needs;

        Kind(String group, String flag, Access needs) {
            this.group = group;
            this.flag = flag;
            this.needs = needs;
        }

        Access needs() {
            return needs;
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
        return usage.equals("key...") ? -1 : firstKey() + (usage.startsWith("key key") ? 1 : 0);
    }

    /** The heap that a request takes once it is parsed, and until it is answered. The service counts its own part. */
    long heapBytes(Request request) {
        long bytes = request.weight() + OPERATION_BYTES * operations(request);
        for (int word = 3; kind == Kind.READS_VECTORS && word < request.size(); word++) {
            // The objects of a short filter are within the estimate for any operation.
            if (request.length(word) > SHORT_FILTER_BYTES
                    && request.keyword(word - 1).equals("FILTER")) {
                bytes += Filter.heapBytes(request.length(word));
            }
        }
        return bytes;
    }

    /** The most heap that a request needs on its whole way through the node, without the results of reads. */
    long mostHeapBytes(Request request) {
        return heapBytes(request) + 3L * request.weight() + SERVICE_BYTES * operations(request);
    }

    private int operations(Request request) {
        return lastKey() < 0 ? request.size() - firstKey() : 1;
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
