package dunlin.persistence.store;

import dunlin.diskann.memory.NoRoomException;
import dunlin.persistence.Chore;
import dunlin.persistence.Observer;
import dunlin.persistence.Pools;
import dunlin.persistence.StartFailure;
import dunlin.persistence.StorageException;
import dunlin.persistence.bucket.ObjectStoreSettings;
import dunlin.persistence.checkpoint.Checkpoints;
import dunlin.persistence.checkpoint.PageStore;
import dunlin.persistence.context.DataFolder;
import dunlin.persistence.context.MemoryBudget;
import dunlin.persistence.copy.ContextFiles;
import dunlin.persistence.copy.CopyFactory;
import dunlin.persistence.copy.Loader;
import dunlin.persistence.database.Database;
import dunlin.persistence.jdbc.ClusterTables;
import dunlin.persistence.jdbc.Contexts;
import dunlin.persistence.jdbc.DatabaseManifestStore;
import dunlin.persistence.jdbc.Journal;
import dunlin.persistence.jdbc.pages.DatabasePageStore;
import dunlin.persistence.objects.ObjectStore;
import dunlin.persistence.plugin.JournalPlugin;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.pekko.actor.ClassicActorSystemProvider;
import org.jspecify.annotations.Nullable;

/**
 * Opens a node's storage, wires its parts together, and closes them in order. Only the code that wires a node holds it.
 * Everything else is handed the parts that it needs.
 */
public final class SetStore implements AutoCloseable {
    private static final int QUERIES_AT_ONCE = 3;

    private final DataFolder folder;
    private final Database database;
    private final MemoryBudget budget;

    private final ClusterTables tables;
    private final Contexts contexts;
    private final ContextFiles files;
    private final Journal journal;
    private final List<Chore> chores = new ArrayList<>();
    private final Optional<ObjectStore> objects;
    private final Checkpoints checkpoints;

    private final Loader loader;
    private final Pools pools;

    private volatile Observer observer = Observer.NONE;

    private SetStore(
            DataFolder folder,
            Database database,
            Pools pools,
            long memoryBudget,
            Optional<ObjectStoreSettings> objectStore) {
        this.pools = pools;
        this.folder = folder;
        this.database = database;
        budget = new MemoryBudget(memoryBudget);
        tables = new ClusterTables(database, pools.atMost(QUERIES_AT_ONCE));
        folder.useWith(tables.roster().databaseId(), tables.sets().isEmpty());
        contexts = new Contexts(database, folder.id());
        files = ContextFiles.recover(contexts, folder);
        AtomicBoolean pruned = new AtomicBoolean();
        objects = objectStore.map(settings ->
                new ObjectStore(settings.open(), settings, tables, folder.id(), pools, () -> pruned.set(true)));
        journal = new Journal(database, contexts, pools);
        PageStore pages = objects.map(ObjectStore::pages).orElseGet(() -> new DatabasePageStore(database));
        checkpoints = new Checkpoints(new DatabaseManifestStore(database), pages, () -> pruned.set(true));
        CopyFactory copies = new CopyFactory(files, budget, checkpoints, this::observer, pools);
        loader = new Loader(tables.sets(), journal, checkpoints, files, copies, this::observer, pools.background());
        chores.add(pools.every(Duration.ofSeconds(1), new Janitor(database, contexts, pages, folder, pruned)::round));
        chores.add(pools.every(Database.PROBE_INTERVAL, database::probe));
        objects.ifPresent(store -> {
            chores.add(pools.every(Duration.ofSeconds(2), store::probe));
            chores.add(pools.every(Duration.ofMillis(500), store::round));
        });
    }

    /** With the pages of checkpoints in the database. */
    public static SetStore open(Path data, @Nullable String jdbcUrl, long memoryBudget) {
        return open(data, jdbcUrl, memoryBudget, Optional.empty());
    }

    /**
     * Locks the folder, and opens and migrates the database.
     *
     * @param jdbcUrl null for SQLite in the data folder
     * @throws StartFailure if either cannot be used, or the object store
     */
    public static SetStore open(
            Path data, @Nullable String jdbcUrl, long memoryBudget, Optional<ObjectStoreSettings> objectStore) {
        DataFolder folder = DataFolder.open(data);
        Pools pools = new Pools();
        Database database = null;
        try {
            database = Database.open(jdbcUrl == null ? "jdbc:sqlite:" + folder.defaultDatabase() : jdbcUrl);
            return new SetStore(folder, database, pools, memoryBudget, objectStore);
        } catch (StartFailure | StorageException | NoRoomException e) {
            pools.close();
            if (database != null) {
                database.close();
            }
            folder.close();
            throw new StartFailure(String.valueOf(e.getMessage()), e);
        }
    }

    /** Makes this the journal of the system's persistent actors. */
    public void bindJournal(ClassicActorSystemProvider system) {
        JournalPlugin.bind(system, database, journal, tables.queries());
    }

    public Pools pools() {
        return pools;
    }

    public ClusterTables tables() {
        return tables;
    }

    public Contexts contexts() {
        return contexts;
    }

    public ContextFiles files() {
        return files;
    }

    public Checkpoints checkpoints() {
        return checkpoints;
    }

    /** Why the object store cannot be used just now, if the node has one. */
    public Optional<String> objectStoreTrouble() {
        return objects.flatMap(ObjectStore::trouble);
    }

    public Journal journal() {
        return journal;
    }

    public Loader loader() {
        return loader;
    }

    public void reportTo(Observer newObserver) {
        observer = newObserver;
    }

    public Observer observer() {
        return observer;
    }

    public DataFolder folder() {
        return folder;
    }

    public MemoryBudget budget() {
        return budget;
    }

    /** Every copy must have been closed. */
    @Override
    public void close() {
        journal.close();
        chores.forEach(Chore::stop);

        // A round that is under way ends sooner once the database is closed, and the next start goes on with it.
        database.close();
        Chore.stopAll(chores);
        objects.ifPresent(ObjectStore::close);
        pools.close();
        folder.close();
    }
}
