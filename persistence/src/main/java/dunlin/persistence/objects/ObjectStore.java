package dunlin.persistence.objects;

import dunlin.persistence.Pools;
import dunlin.persistence.bucket.Bucket;
import dunlin.persistence.bucket.ObjectStoreSettings;
import dunlin.persistence.checkpoint.PageStore;
import dunlin.persistence.database.Database;
import dunlin.persistence.jdbc.ClusterTables;
import dunlin.persistence.jdbc.pages.DatabasePageStore;
import dunlin.persistence.jdbc.pages.ObjectStoreTable;
import dunlin.persistence.jdbc.pages.Packs;
import dunlin.persistence.jdbc.pages.StoredObjects;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A node's use of the cluster's object store. Any thread may call. */
public final class ObjectStore implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(ObjectStore.class);
    private static final int REQUESTS_AT_ONCE = 24;

    final Keeper keeper;
    private final Bucket bucket;
    private final String location;
    private final ObjectStoreTable table;
    private final Ownership ownership;
    private final ObjectPageStore pages;
    private volatile boolean active;

    /**
     * Takes over the bucket, and makes sure of it. It must precede the node's joining.
     *
     * @param afterMoving is told when rows of pages have been deleted, and must not block
     * @throws dunlin.persistence.StartFailure if the store cannot be this cluster's
     */
    public ObjectStore(
            Bucket bucket,
            ObjectStoreSettings settings,
            ClusterTables tables,
            String folder,
            Pools pools,
            Runnable afterMoving) {
        this.bucket = bucket;
        location = settings.location();
        Database database = tables.database();
        String databaseId = tables.roster().databaseId();
        StoredObjects stored = new StoredObjects(database);
        table = new ObjectStoreTable(database);
        ownership = new Ownership(bucket, location, databaseId, table, stored);
        PackObjects objects = new PackObjects(bucket, databaseId, stored, pools.atMost(REQUESTS_AT_ONCE));
        pages = new ObjectPageStore(
                new DatabasePageStore(database), new Packs(database, location), objects, ownership, () -> active);
        keeper = new Keeper(pages, stored, settings.retention(), ownership.establish(), afterMoving);
        table.declare(folder);
        active = table.read().active();
    }

    public PageStore pages() {
        return pages;
    }

    /** Why the store cannot be used just now, as a clause. */
    public Optional<String> trouble() {
        return ownership.trouble();
    }

    /** Finds out whether the store can be used. To be run every few seconds. */
    public void probe() {
        ownership.check();
    }

    /** To be run about once a second. It may take long, and fails if the store or the database does. */
    public void round() {
        if (!active && (table.read().active() || table.activate())) {
            active = true;
            LOG.info("Every node has the object store, so checkpoints now go to {}", location);
        }
        if (active && table.isKeeper()) {
            keeper.round();
        }
    }

    @Override
    public void close() {
        bucket.close();
    }
}
