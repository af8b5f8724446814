package dunlin.resp;

import dunlin.load.Capacity;
import dunlin.load.RequestScope;
import dunlin.load.Reservation;
import dunlin.resp.command.Action;
import dunlin.resp.command.Action.Access;
import dunlin.resp.command.SessionSets;
import dunlin.resp.protocol.Outbox;
import dunlin.resp.protocol.Reply;
import dunlin.resp.protocol.ReplyStream;
import dunlin.resp.session.Session;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Objects;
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

    // More than this would only lengthen the client's line for slow reads.
    private static final int MAX_READS = 64;

    private final Session session;
    private final Capacity capacity;
    private final Outbox out;
    private final Runnable wakeUp;
    private final Deque<InFlight> inFlight = new ArrayDeque<>();
    private Access access = Access.NONE;

    /** What the commands in flight have sent, and what they may be sent. */
    private long requestBytes;

    private long resultBytes;
    private @Nullable Held held;
    private boolean oldestIsWatched;
    private boolean hungUp;

    /** Set while the reply of the oldest command is sent by a thread of its own. */
    private @Nullable CompletableFuture<Void> streaming;

    private record Held(Action action, long weight, boolean resp3) {}

    /** @param scope null for a command that reads no set */
    private record InFlight(
            CompletableFuture<Reply> reply, @Nullable RequestScope scope, long weight, int results, boolean resp3) {
        void close() {
            if (scope != null) {
                scope.close();
            }
        }
    }

    /** {@code wakeUp} is called, on any thread, when {@link #advance} has something to do. */
    Pipeline(Session session, Outbox out, Runnable wakeUp) {
        this.session = session;
        this.capacity = session.backend().capacity();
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

    /** Whether it is the client that the commands wait for, which has a long reply to read. */
    boolean isStreaming() {
        return streaming != null;
    }

    /** The heap that the commands take as they were parsed. */
    long requestBytes() {
        return requestBytes + (held == null ? 0 : held.weight());
    }

    void add(Action action, long weight, boolean resp3) {
        if (!admits(action.access())) {
            held = new Held(action, weight, resp3);
            return;
        }
        RequestScope scope = action.access() == Access.READ || action.access() == Access.ALONE
                ? capacity.open(session.client())
                : null;
        if (scope != null && hungUp) {
            scope.hangUp();
        }
        InFlight started = new InFlight(
                action.start(new SessionSets(session, session.guard(), scope)),
                scope,
                weight,
                action.mostResults(),
                resp3);
        inFlight.add(started);
        access = access.and(action.access());
        count(started, 1);
        if (inFlight.size() == 1) {
            writeReplies();
        }
    }

    /** Writes the replies whose turn has come, and starts the held command if it now may run. */
    void advance() {
        writeReplies();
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
            (streaming == null ? oldest.reply() : streaming).whenComplete((_, _) -> wakeUp.run());
        }
    }

    /** The client has sent its last byte. */
    void hangUp() {
        hungUp = true;
        inFlight.stream().map(InFlight::scope).filter(Objects::nonNull).forEach(RequestScope::hangUp);
    }

    /** Stops the reads of a client that has gone. Its writes go on. */
    void abandon() {
        inFlight.forEach(InFlight::close);
        inFlight.clear();
        held = null;
    }

    private void writeReplies() {
        while (!inFlight.isEmpty() && inFlight.element().reply().isDone() && write(inFlight.element())) {
            InFlight done = inFlight.remove();
            done.close();
            count(done, -1);
            oldestIsWatched = false;
        }
        if (inFlight.isEmpty()) {
            access = Access.NONE;
        }
    }

    /** Tells whether all of the reply has been written. */
    private boolean write(InFlight command) {
        CompletableFuture<Void> stream = streaming;
        if (stream == null) {
            Reply reply = Action.outcome(command.reply());
            if (!out.offer(reply, command.resp3())) {
                streaming = stream(reply, command);
                oldestIsWatched = false;
            }
            return streaming == null;
        }
        if (!stream.isDone()) {
            return false;
        }
        streaming = null;
        stream.join();
        return true;
    }

    private CompletableFuture<Void> stream(Reply reply, InFlight command) {
        RequestScope scope = command.scope();
        Reservation memory = scope == null ? capacity.heap().open(session.client()) : scope.memory();
        ReplyStream stream = out.stream(memory);
        return CompletableFuture.runAsync(
                () -> {
                    try (memory) {
                        stream.send(reply, command.resp3());
                    }
                },
                session.backend().replies());
    }

    private void count(InFlight command, int sign) {
        requestBytes += sign * command.weight();
        resultBytes += sign * BYTES_PER_RESULT * command.results();
    }

    private int mostCommands() {
        if (access != Access.READ) {
            return MAX_COMMANDS;
        }
        return capacity.isBacklogged() ? 1 : MAX_READS;
    }

    private boolean admits(Access wanted) {
        if (inFlight.isEmpty()) {
            return true;
        }
        long maxBytes = capacity.heap().isCrowded() ? MAX_BYTES_IN_A_CROWD : MAX_BYTES;
        boolean room = requestBytes + resultBytes < maxBytes && inFlight.size() < mostCommands();
        return room && (wanted == Access.NONE || access.and(wanted) != Access.ALONE);
    }
}
