package dunlin.persistence.objects;

import dunlin.persistence.jdbc.pages.StoredObjects;
import java.time.Duration;
import java.util.List;

/** The work on the store that one node does for all: moving pages there, and deleting what has no user. For one thread at a time. */
final class Keeper {
    private static final Duration RENEWAL = Duration.ofSeconds(3);

    /** A node may have been started on a copy of the database. By this time the original has renewed its claim, if it runs. */
    private static final Duration PROBATION = RENEWAL.multipliedBy(3);

    private static final Duration LISTING = Duration.ofHours(1);

    private final ObjectPageStore pages;
    private final StoredObjects table;
    private final Duration retention;
    private final Runnable afterMoving;
    private final long trustedAt;
    private long renewAt = System.nanoTime();
    private long listAt = System.nanoTime();

    /** @param isFirst whether the database has had no store before, and so has no original that uses this one */
    Keeper(ObjectPageStore pages, StoredObjects table, Duration retention, boolean isFirst, Runnable afterMoving) {
        this.pages = pages;
        this.table = table;
        this.retention = retention;
        this.afterMoving = afterMoving;
        trustedAt = System.nanoTime() + (isFirst ? 0 : PROBATION.toNanos());
    }

    void round() {
        if (!hasCome(trustedAt)) {
            return;
        }
        for (boolean more = true; more; ) {
            renewIfDue();
            more = collect();
            if (pages.moveSome()) {
                afterMoving.run();
                more = true;
            }
        }
        if (hasCome(listAt)) {
            adoptOrphans();
            listAt = System.nanoTime() + LISTING.toNanos();
        }
    }

    /** Objects have no row if a write landed after it was given up, or if the database was restored. */
    void adoptOrphans() {
        pages.objects().list(names -> {
            renewIfDue();
            table.adopt(names);
        });
    }

    /** Deletes some objects, and tells whether there were any. */
    boolean collect() {
        table.giveUpAbandoned();
        List<String> unused = table.unusedFor(retention);
        if (!unused.isEmpty()) {
            pages.ownership().renew();
            pages.objects().delete(unused);
            table.forget(unused);
        }
        return !unused.isEmpty();
    }

    private void renewIfDue() {
        pages.ownership().require();
        if (hasCome(renewAt)) {
            pages.ownership().renew();
            renewAt = System.nanoTime() + RENEWAL.toNanos();
        }
    }

    private static boolean hasCome(long time) {
        return System.nanoTime() - time >= 0;
    }
}
