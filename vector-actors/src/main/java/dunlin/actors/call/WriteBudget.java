package dunlin.actors.call;

import java.util.concurrent.atomic.AtomicLong;

/** Bounds the heap that unanswered writes take, from clients and from other nodes. Any thread may call. */
public record WriteBudget(long mostBytes, AtomicLong bytes) {
    /** Counts a request until it ends, or fails it. Deletes are always let in, since they make room. */
    public boolean admit(Request request) {
        Weight weight = request.weight();
        if (weight.needsRoom() && bytes.get() > mostBytes) {
            request.fail(Refusals.unavailable("too many writes are waiting; try again"));
            return false;
        }
        bytes.addAndGet(weight.bytes());
        var _ = request.ended.handle((_, _) -> bytes.addAndGet(-weight.bytes()));
        return true;
    }
}
