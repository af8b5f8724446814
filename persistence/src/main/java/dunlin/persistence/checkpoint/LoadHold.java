package dunlin.persistence.checkpoint;

import dunlin.persistence.StorageException;
import dunlin.persistence.format.Manifest;
import java.time.Duration;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps a set's checkpoints and events from being pruned while this node loads them. Without it, a slow load of a busy set
 * would have to start over for ever. A load does without one that cannot be stored. Any thread may call.
 */
public final class LoadHold implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(LoadHold.class);

    /** A smaller checkpoint is loaded again sooner than two commits are worth. */
    private static final long LEAST_BYTES = 4 << 20;

    /** It ends by itself, in case the database is away when the load does. */
    private static final Duration TERM = Duration.ofMinutes(5);

    private final ManifestStore manifests;
    private final long setId;
    private boolean held;
    private long renewAt;

    LoadHold(ManifestStore manifests, long setId) {
        this.manifests = manifests;
        this.setId = setId;
    }

    /** Takes the hold for a load of this checkpoint, or renews it if that is due. */
    public synchronized void keep(Manifest manifest) {
        if (manifest.bytes() >= LEAST_BYTES && (!held || System.nanoTime() - renewAt > 0)) {
            held = true;
            renewAt = System.nanoTime() + TERM.toNanos() / 5;
            store(TERM);
        }
    }

    @Override
    public synchronized void close() {
        if (held) {
            store(Duration.ZERO);
        }
    }

    private void store(Duration term) {
        try {
            manifests.hold(setId, term);
        } catch (StorageException e) {
            LOG.debug("The hold on set {} was not stored", setId, e);
        }
    }
}
