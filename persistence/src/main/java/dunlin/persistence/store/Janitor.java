package dunlin.persistence.store;

import dunlin.persistence.checkpoint.PageStore;
import dunlin.persistence.context.DataFolder;
import dunlin.persistence.database.Database;
import dunlin.persistence.jdbc.Contexts;
import dunlin.persistence.jdbc.Purge;
import java.util.concurrent.atomic.AtomicBoolean;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Purges deleted sets and gives disk space back, in the background. Its first round finishes what a crash left. */
final class Janitor {
    private static final Logger LOG = LoggerFactory.getLogger(Janitor.class);
    private static final int RECLAIMS_AFTER_PURGE = 3;
    private static final int QUIET_ROUNDS = 10;

    /** How often to look for what other nodes have deleted, or died before purging. */
    private static final int ROUNDS_PER_SWEEP = 5;

    private final Database database;
    private final Contexts contexts;
    private final Purge purge;
    private final DataFolder folder;

    private final AtomicBoolean pruned;

    /** Whether pruned rows may have left free space, which is returned once checkpoints stop reusing it. */
    private boolean slack = true;

    private int quietRounds;
    private long rounds;

    /** PostgreSQL keeps rows that an open snapshot might see, and gives up if a table is busy, so once is not enough. */
    private int reclaimsOwed;

    /** @param pruned is set by whoever deletes rows of pages or events */
    Janitor(Database database, Contexts contexts, PageStore pages, DataFolder folder, AtomicBoolean pruned) {
        this.pruned = pruned;
        this.database = database;
        this.contexts = contexts;
        this.purge = new Purge(database, contexts, pages);
        this.folder = folder;
    }

    /** To be run once a second. */
    void round() {
        if (database.isAway()) {
            return;
        }
        try {
            rounds++;
            if (database.takeDeletions() || rounds % ROUNDS_PER_SWEEP == 0) {
                purge.releaseHistory();
                contexts.cleanUp(folder::delete);
                contexts.dropUnattendedMarks();
                while (purge.step(folder::delete)) {
                    reclaimsOwed = RECLAIMS_AFTER_PURGE;
                }
            }
            if (pruned.getAndSet(false)) {
                slack = true;
                quietRounds = 0;
                database.reclaim(false);
            }
            if (reclaimsOwed > 0) {
                database.reclaim(true);
                reclaimsOwed--;
                slack = true;
                quietRounds = 0;
            } else if (slack && ++quietRounds > QUIET_ROUNDS) {
                database.reclaim(true);
                slack = false;
            }
        } catch (RuntimeException e) {
            database.noteDeletion();
            if (!database.isClosed()) {
                LOG.warn("Cleaning up failed, and will be tried again: {}", e.toString());
            }
        }
    }
}
