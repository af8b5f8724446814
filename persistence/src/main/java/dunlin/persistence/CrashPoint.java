package dunlin.persistence;

import java.util.concurrent.atomic.AtomicInteger;

/**
 * Places where a test can have the process die as if killed: {@code -Ddunlin.crashAt=NAME:N} does so the N-th time
 * that the named one is reached.
 */
public enum CrashPoint {
    BEFORE_COMMIT,
    AFTER_COMMIT,
    AFTER_DELETE,
    CHECKPOINT_PAGES,
    BEFORE_MANIFEST,
    AFTER_MANIFEST,
    PRUNE_PAGES,
    PRUNE_JOURNAL,
    CLEANUP_FILES,
    CLEANUP_ROWS;

    /** That of a process ended by SIGKILL. */
    public static final int EXIT_STATUS = 137;

    private static final String[] ARMED =
            System.getProperty("dunlin.crashAt", "").split(":", 2);
    private static final AtomicInteger REMAINING = new AtomicInteger(ARMED.length > 1 ? Integer.parseInt(ARMED[1]) : 1);

    public void reach() {
        if (ARMED[0].equals(name()) && REMAINING.decrementAndGet() == 0) {
            Runtime.getRuntime().halt(EXIT_STATUS);
        }
    }
}
