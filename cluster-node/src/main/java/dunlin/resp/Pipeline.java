package dunlin.resp;

import dunlin.resp.command.Action;
import dunlin.resp.command.Action.Access;
import dunlin.resp.protocol.Reply;
import dunlin.resp.protocol.ReplyWriter;
import dunlin.resp.session.Clients;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * One connection's commands in flight. They are all reads, or all writes, or one that runs alone; a command of another
 * kind is held until they have been answered. So writes share commits, and yet each command sees exactly the writes
 * that came before it.
 *
 * <p>Only the oldest command is watched. Thousands of writes that commit together thus wake the I/O thread once.
 */
final class Pipeline {
    private static final int MAX_COMMANDS = 16_384;
    private static final long MAX_BYTES = 32 << 20;
    private static final long MAX_BYTES_IN_A_CROWD = 32 << 10;
    // A short read can have a large result, which is held until its turn comes.
    private static final long BYTES_PER_RESULT = 128;
    // More than this would only fill the service's queue ahead of other clients.
    private static final int MAX_READS = 64;

    private final Action.Sets sets;
    private final ReplyWriter out;
    private final Clients clients;
    private final Runnable wakeUp;
    private final Deque<InFlight> inFlight = new ArrayDeque<>();
    private Access access = Access.NONE;
    private long bytes;
    private @Nullable Held held;
    private boolean oldestIsWatched;

    private record Held(Action action, long weight, boolean resp3) {}

    private record InFlight(CompletableFuture<Reply> reply, long weight, boolean writes, boolean resp3) {}

    /** {@code wakeUp} is called, on any thread, when {@link #advance} has something to do. */
    Pipeline(Action.Sets sets, ReplyWriter out, Clients clients, Runnable wakeUp) {
        this.clients = clients;
        this.sets = sets;
        this.out = out;
        this.wakeUp = wakeUp;
    }

    /** Whether a command is being held, so that no other may be added. */
    boolean isStalled() {
        return held != null;
    }

    boolean isEmpty() {
        return held == null && inFlight.isEmpty();
    }

    void add(Action action, long weight, boolean resp3) {
        if (!admits(action.access())) {
            held = new Held(action, weight, resp3);
            return;
        }
        CompletableFuture<Reply> reply = action.start(sets);
        if (inFlight.isEmpty() && reply.isDone()) {
            out.write(Action.outcome(reply), resp3);
        } else {
            long total = weight + BYTES_PER_RESULT * action.mostResults();
            InFlight started = new InFlight(reply, total, action.access() == Access.WRITE, resp3);
            inFlight.add(started);
            access = access.and(action.access());
            count(started, 1);
        }
    }

    /** Writes the replies whose turn has come, and starts the held command if it now may run. */
    void advance() {
        while (!inFlight.isEmpty() && inFlight.element().reply().isDone()) {
            InFlight done = inFlight.remove();
            count(done, -1);
            oldestIsWatched = false;
            out.write(Action.outcome(done.reply()), done.resp3());
        }
        if (inFlight.isEmpty()) {
            access = Access.NONE;
        }
        Held next = held;
        if (next != null && admits(next.action().access())) {
            held = null;
            add(next.action(), next.weight(), next.resp3());
        }
    }

    /** Asks to be woken when the oldest command finishes. */
    @SuppressWarnings("FutureReturnValueIgnored") // The outcome is read from the watched future itself.
    void watch() {
        InFlight oldest = inFlight.peek();
        if (oldest != null && !oldestIsWatched) {
            oldestIsWatched = true;
            oldest.reply().whenComplete((_, _) -> wakeUp.run());
        }
    }

    /** Forgets the commands of a client that has gone. */
    void abandon() {
        inFlight.forEach(command -> count(command, -1));
        inFlight.clear();
        held = null;
    }

    private void count(InFlight command, int sign) {
        bytes += sign * command.weight();
        if (command.writes()) {
            clients.countWriting(sign * command.weight());
        }
    }

    private boolean admits(Access wanted) {
        if (inFlight.isEmpty()) {
            return true;
        }
        long maxBytes = access == Access.WRITE && clients.areCrowdedWithWrites() ? MAX_BYTES_IN_A_CROWD : MAX_BYTES;
        boolean room = bytes < maxBytes && inFlight.size() < (access == Access.READ ? MAX_READS : MAX_COMMANDS);
        return room && (wanted == Access.NONE || access.and(wanted) != Access.ALONE);
    }
}
