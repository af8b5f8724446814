package dunlin.node;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.lang.management.GarbageCollectorMXBean;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Ends a process whose heap stays full. Such a node answers little or nothing, yet may keep its place in the cluster, and
 * a start is the only cure. It has a thread of its own, and needs no heap to notice.
 */
final class HeapWatch {
    private static final Logger LOG = LoggerFactory.getLogger(HeapWatch.class);
    private static final int EXIT_STATUS = 1;
    private static final int LOOKS = 10;
    private static final int PROBE_BYTES = 1 << 20;

    /** Shares of the heap, and of the time. */
    private static final double FULL = 0.75;

    private static final double NEARLY_ALL = 0.9;

    private static final String ADVICE = "; give it a larger -Xmx in DUNLIN_JAVA_OPTS";
    private static final String THRASHING =
            "Exiting, to be started again: the heap is full, and the node does nothing but collect garbage" + ADVICE;
    private static final String EXHAUSTED = "Exiting, to be started again: the node keeps running out of heap" + ADVICE;

    private final Runtime jvm = Runtime.getRuntime();
    private final Duration patience;

    /** A collector that runs beside the program reports its cycles too, which are no pauses. */
    private final GarbageCollectorMXBean[] collectors = ManagementFactory.getGarbageCollectorMXBeans().stream()
            .filter(collector -> !collector.getName().endsWith("Cycles"))
            .toArray(GarbageCollectorMXBean[]::new);

    /** Ready for when even the log finds no heap. */
    private final FileOutputStream lastResort = new FileOutputStream(FileDescriptor.err);

    private final byte[] lastWords = (EXHAUSTED + "\n").getBytes(UTF_8);

    /** Let go of to make room for the last line of the log. */
    private final AtomicReference<byte @Nullable []> spare = new AtomicReference<>(new byte[PROBE_BYTES]);

    private final AtomicReference<byte @Nullable []> probe = new AtomicReference<>();

    private HeapWatch(Duration patience) {
        this.patience = patience;
    }

    /** @param patience how long the heap must have been of no use */
    static void start(Duration patience) {
        HeapWatch watch = new HeapWatch(patience);
        // The first use of a method may need heap, to link it.
        var _ = watch.pausedMillis();
        var _ = watch.canAllocate();
        Thread.ofPlatform().name("dunlin-heap-watch").daemon().start(watch::run);
    }

    private void run() {
        while (true) {
            try {
                String reason = watchOnce();
                if (reason != null) {
                    exit(reason);
                }
            } catch (OutOfMemoryError _) {
                exit(EXHAUSTED);
            }
        }
    }

    /** Returns as soon as the heap has room, or else after the patience, with the reason to exit if there is one. */
    private @Nullable String watchOnce() {
        long started = System.nanoTime();
        long pausedBefore = pausedMillis();
        int looks = 0;
        int failures = 0;
        while (System.nanoTime() - started < patience.toNanos() || looks < LOOKS / 3) {
            LockSupport.parkNanos(patience.toNanos() / LOOKS);
            if (jvm.totalMemory() - jvm.freeMemory() < FULL * jvm.maxMemory()) {
                return null;
            }
            looks++;
            failures += canAllocate() ? 0 : 1;
        }
        double paused = (pausedMillis() - pausedBefore) * 1e6 / (System.nanoTime() - started);
        return 2 * failures > looks ? EXHAUSTED : paused > NEARLY_ALL ? THRASHING : null;
    }

    private boolean canAllocate() {
        try {
            probe.set(new byte[PROBE_BYTES]);
            probe.set(null);
            return true;
        } catch (OutOfMemoryError _) {
            return false;
        }
    }

    private long pausedMillis() {
        long millis = 0;
        for (GarbageCollectorMXBean collector : collectors) {
            millis += collector.getCollectionTime();
        }
        return millis;
    }

    /** Halts, since an orderly stop needs heap. Nothing that was acknowledged is lost, as after any crash. */
    private void exit(String reason) {
        try {
            spare.set(null);
            LOG.error(reason);
        } catch (RuntimeException | Error _) {
            try {
                lastResort.write(lastWords);
            } catch (IOException _) {
                // There is nowhere left to say it.
            }
        } finally {
            jvm.halt(EXIT_STATUS);
        }
    }
}
