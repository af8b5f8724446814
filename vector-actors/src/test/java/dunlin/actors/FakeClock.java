package dunlin.actors;

import dunlin.actors.call.Clock;
import java.time.Duration;
import java.util.Comparator;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;

/** A clock that moves only when a test says so. */
public final class FakeClock implements Clock {
    private final Queue<Timer> timers = new PriorityQueue<>(Comparator.comparingLong(Timer::due));
    private volatile long now;

    private record Timer(long due, CompletableFuture<Void> done) {}

    @Override
    public long nanos() {
        return now;
    }

    @Override
    public CompletableFuture<?> after(Duration delay) {
        Timer timer = new Timer(now + delay.toNanos(), new CompletableFuture<>());
        timers.add(timer);
        return timer.done();
    }

    /** Runs the timers that fall due, in order and on this thread. */
    public void advance(Duration time) {
        long end = now + time.toNanos();
        while (!timers.isEmpty() && timers.element().due() <= end) {
            Timer timer = timers.remove();
            now = timer.due();
            timer.done().complete(null);
        }
        now = end;
    }
}
