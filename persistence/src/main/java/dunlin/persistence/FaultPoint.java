package dunlin.persistence;

import java.lang.invoke.SwitchPoint;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.function.ObjIntConsumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Named places where a test can crash the process or pause a thread. A test in the same JVM calls {@link #attach}. For
 * another process, {@code -Ddunlin.crashAt=NAME:N} ends it as if killed the N-th time that the point is reached, and
 * {@code -Ddunlin.pauseAt=NAME:MILLIS,...} holds some of the threads that pass for up to that long.
 */
public enum FaultPoint {
    BEFORE_COMMIT,
    AFTER_COMMIT,
    AFTER_DELETE,
    CHECKPOINT_PAGES,
    BEFORE_MANIFEST,
    AFTER_MANIFEST,
    PRUNE_PAGES,
    PRUNE_JOURNAL,
    CLEANUP_FILES,
    CLEANUP_ROWS,
    /** A write has its turn among the writes to its key, and is in no queue yet. */
    BEFORE_SEND,
    /** An entity has taken a batch, and has not read the clock yet. */
    BEFORE_PLAN,
    /** A batch is committed, and neither readers nor partitions know yet. */
    BEFORE_APPLY,
    /** A batch is applied, and the copy of a set that it deleted is not closed yet. */
    AFTER_APPLY,
    /** The requests of a batch have their replies. */
    AFTER_REPLY,
    /** A read has found its copy. */
    BEFORE_VIEW,
    /** A read has its view of that copy. */
    AFTER_VIEW,
    /** A backup has described its set, and the owner has not looked for its copy yet. */
    BEFORE_BACKUP,
    /** A rename or a job has sealed what it needs, and has not asked for the switch yet. */
    BEFORE_SWITCH,
    /** A switch is committed, and the shards that were sealed for it do not know yet. */
    AFTER_SWITCH;

    /** That of a process ended by SIGKILL. */
    public static final int EXIT_STATUS = 137;

    /** The next random pause at a point comes this many times its length later, so a busy node slows by a fifth at most. */
    private static final int PAUSE_SPACING = 5;

    /** While this is valid the JIT compiler removes the points from the code. */
    private static final SwitchPoint UNUSED = new SwitchPoint();

    static {
        arm("dunlin.crashAt", FaultPoint::crashAfter);
        arm("dunlin.pauseAt", FaultPoint::pauseAtRandom);
    }

    @SuppressWarnings("ImmutableEnumChecker") // Only tests change it.
    private final List<Consumer<@Nullable ShardKey>> actions = new CopyOnWriteArrayList<>();

    public void reach() {
        reach(null);
    }

    /** The key is that of the set which the thread is working on. */
    public void reach(@Nullable ShardKey key) {
        if (UNUSED.hasBeenInvalidated()) {
            actions.forEach(action -> action.accept(key));
        }
    }

    /** Has each thread that reaches this point run an action, and gives what detaches it. */
    public Runnable attach(Consumer<@Nullable ShardKey> action) {
        actions.add(action);
        SwitchPoint.invalidateAll(new SwitchPoint[] {UNUSED});
        return () -> actions.remove(action);
    }

    /** Whether this is the name of a point, with an optional colon and number. */
    public static boolean isSetting(String text) {
        return Stream.of(values()).anyMatch(point -> text.matches(point + "(:[0-9]{1,9})?"));
    }

    private void crashAfter(int arrivals) {
        AtomicInteger remaining = new AtomicInteger(arrivals);
        attach(_ -> {
            if (remaining.decrementAndGet() == 0) {
                Runtime.getRuntime().halt(EXIT_STATUS);
            }
        });
    }

    private void pauseAtRandom(int mostMillis) {
        AtomicLong due = new AtomicLong(System.nanoTime());
        attach(_ -> {
            long now = System.nanoTime();
            long last = due.get();
            long pause = ThreadLocalRandom.current().nextLong(TimeUnit.MILLISECONDS.toNanos(mostMillis) + 1);
            if (now - last >= 0 && due.compareAndSet(last, now + PAUSE_SPACING * pause)) {
                LockSupport.parkNanos(pause);
            }
        });
    }

    private static void arm(String property, ObjIntConsumer<FaultPoint> arming) {
        for (String entry : System.getProperty(property, "").split(",", -1)) {
            if (!entry.isEmpty() && isSetting(entry)) {
                String[] words = entry.split(":", 2);
                arming.accept(valueOf(words[0]), words.length > 1 ? Integer.parseInt(words[1]) : 1);
            }
        }
    }
}
