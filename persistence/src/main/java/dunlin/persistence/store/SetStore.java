package dunlin.persistence.store;

import dunlin.diskann.memory.NoRoomException;
import dunlin.persistence.Observer;
import dunlin.persistence.StartFailure;
import dunlin.persistence.StorageException;
import dunlin.persistence.Threads;
import dunlin.persistence.checkpoint.Checkpoints;
import dunlin.persistence.checkpoint.PageStore;
import dunlin.persistence.context.DataFolder;
import dunlin.persistence.context.MemoryBudget;
import dunlin.persistence.copy.ContextFiles;
import dunlin.persistence.copy.CopyFactory;
import dunlin.persistence.copy.Loader;
import dunlin.persistence.jdbc.Catalog;
import dunlin.persistence.jdbc.ClusterTables;
import dunlin.persistence.jdbc.Contexts;
import dunlin.persistence.jdbc.Database;
import dunlin.persistence.jdbc.DatabaseManifestStore;
import dunlin.persistence.jdbc.DatabasePageStore;
import dunlin.persistence.jdbc.Journal;
import dunlin.persistence.plugin.JournalPlugin;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.Function;
import java.util.function.Supplier;
import org.apache.pekko.actor.ClassicActorSystemProvider;
import org.jspecify.annotations.Nullable;

/**
 * Opens a node's storage, wires its parts together, and closes them in order. The work is done by the parts that it
 * hands out, and none of them knows this class.
 */
public final class SetStore implements AutoCloseable {
    private final DataFolder folder;
    private final Database database;
    private final MemoryBudget budget;
    private final Catalog catalog;
    private final ClusterTables tables;
    private final Contexts contexts;
    private final ContextFiles files;
    private final Journal journal;
    private final Janitor janitor;
    private final Checkpoints checkpoints;
    private final CopyFactory copies;
    private final Loader loader;
    private final ExecutorService queries = Threads.pool("query", 3);

    private volatile Observer observer = Observer.NONE;

    private SetStore(DataFolder folder, Database database, long memoryBudget) {
        this.folder = folder;
        this.database = database;
        budget = new MemoryBudget(memoryBudget);
        catalog = new Catalog(database);
        tables = new ClusterTables(database);
        folder.useWith(tables.roster().databaseId(), catalog.isEmpty());
        contexts = new Contexts(database, folder.id());
        files = ContextFiles.recover(contexts, folder);
        journal = new Journal(database, contexts);
        PageStore pages = new DatabasePageStore(database);
        janitor = new Janitor(database, contexts, pages, folder);
        checkpoints = new Checkpoints(new DatabaseManifestStore(database), pages, janitor::pruned);
        copies = new CopyFactory(files, budget, checkpoints, this::observer);
        loader = new Loader(catalog, journal, checkpoints, files, copies, this::observer);
        janitor.start();
    }

    /**
     * Locks the folder, and opens and migrates the database.
     *
     * @param jdbcUrl null for SQLite in the data folder
     * @throws StartFailure if either cannot be used
     */
    public static SetStore open(Path data, @Nullable String jdbcUrl, long memoryBudget) {
        DataFolder folder = DataFolder.open(data);
        Database database = null;
        try {
            database = Database.open(jdbcUrl == null ? "jdbc:sqlite:" + folder.defaultDatabase() : jdbcUrl);
            return new SetStore(folder, database, memoryBudget);
        } catch (StartFailure | StorageException e) {
            if (database != null) {
                database.close();
            }
            folder.close();
            throw new StartFailure(String.valueOf(e.getMessage()), e);
        }
    }

    /** Makes this the journal of the system's persistent actors. */
    public void bindJournal(ClassicActorSystemProvider system) {
        JournalPlugin.bind(system, database, journal, queries);
    }

    /** Reads the catalog on a thread that may block. */
    public <T> CompletableFuture<T> query(Function<Catalog, T> query) {
        return later(() -> query.apply(catalog));
    }

    /** Uses the cluster's tables on a thread that may block. */
    public <T> CompletableFuture<T> withTables(Function<ClusterTables, T> work) {
        return later(() -> work.apply(tables));
    }

    /** For threads that may block. */
    public ClusterTables tables() {
        return tables;
    }

    /** For threads that may block. */
    public Catalog catalog() {
        return catalog;
    }

    /** For threads that may block. */
    public Contexts contexts() {
        return contexts;
    }

    public ContextFiles files() {
        return files;
    }

    public Checkpoints checkpoints() {
        return checkpoints;
    }

    public CopyFactory copies() {
        return copies;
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

    /** The id of this run of the node. */
    public long nodeId() {
        return database.node();
    }

    public DataFolder folder() {
        return folder;
    }

    public MemoryBudget budget() {
        return budget;
    }

    public boolean isDatabaseAway() {
        return database.isAway();
    }

    /** Throws {@link NoRoomException} if the database is on this machine and its disk cannot spare this much. */
    public void requireDatabaseRoom(long bytes) {
        database.requireRoom(bytes);
    }

    /** Must follow a commit that may have deleted a set. */
    public void cleanUpSoon() {
        janitor.deleted();
    }

    /** Every copy must have been closed. */
    @Override
    public void close() {
        journal.close();
        janitor.stop();
        database.close();
        janitor.awaitStop();
        queries.shutdown();
        loader.close();
        copies.close();
        folder.close();
    }

    private <T> CompletableFuture<T> later(Supplier<T> work) {
        try {
            return CompletableFuture.supplyAsync(work, queries);
        } catch (RejectedExecutionException e) {
            return CompletableFuture.failedFuture(Database.awayFailure());
        }
    }
}
