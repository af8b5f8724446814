package dunlin.persistence.store;

import dunlin.persistence.Chore;
import dunlin.persistence.Observer;
import dunlin.persistence.Pools;
import dunlin.persistence.StartFailure;
import dunlin.persistence.StorageException;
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
import dunlin.persistence.jdbc.DatabasePageStore;
import dunlin.persistence.jdbc.Journal;
import dunlin.persistence.plugin.JournalPlugin;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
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
    private final Chore janitor;
    private final Chore probe;
    private final Checkpoints checkpoints;

    private final Loader loader;
    private final Pools pools = new Pools();

    private volatile Observer observer = Observer.NONE;

    private SetStore(DataFolder folder, Database database, long memoryBudget) {
        this.folder = folder;
        this.database = database;
        budget = new MemoryBudget(memoryBudget);
        tables = new ClusterTables(database, pools.atMost(QUERIES_AT_ONCE));
        folder.useWith(tables.roster().databaseId(), tables.sets().isEmpty());
        contexts = new Contexts(database, folder.id());
        files = ContextFiles.recover(contexts, folder);
        journal = new Journal(database, contexts, pools);
        PageStore pages = new DatabasePageStore(database);
        Janitor cleaning = new Janitor(database, contexts, pages, folder);
        checkpoints = new Checkpoints(new DatabaseManifestStore(database), pages, cleaning::pruned);
        CopyFactory copies = new CopyFactory(files, budget, checkpoints, this::observer, pools);
        loader = new Loader(tables.sets(), journal, checkpoints, files, copies, this::observer, pools.background());
        janitor = pools.every(Duration.ofSeconds(1), cleaning::round);
        probe = pools.every(Database.PROBE_INTERVAL, database::probe);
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
        probe.stop();

        // A round that is under way ends sooner once the database is closed, and the next start goes on with it.
        database.close();
        Chore.stopAll(List.of(janitor, probe));
        pools.close();
        folder.close();
    }
}
