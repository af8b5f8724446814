package dunlin.persistence;

import static java.util.Objects.requireNonNull;

import dunlin.diskann.Workers;
import dunlin.diskann.memory.NoRoomException;
import dunlin.persistence.context.Context;
import dunlin.persistence.context.DataFolder;
import dunlin.persistence.context.DiskReserve;
import dunlin.persistence.context.MemoryBudget;
import dunlin.persistence.context.Namespaces;
import dunlin.persistence.format.Event;
import dunlin.persistence.format.Manifest;
import dunlin.persistence.jdbc.Catalog;
import dunlin.persistence.jdbc.Checkpoints;
import dunlin.persistence.jdbc.ClusterTables;
import dunlin.persistence.jdbc.Contexts;
import dunlin.persistence.jdbc.Database;
import dunlin.persistence.jdbc.Journal;
import dunlin.persistence.jdbc.JournalPlugin;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.LongConsumer;
import java.util.function.Supplier;
import org.apache.pekko.actor.ClassicActorSystemProvider;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** All of a node's storage: its data folder, its database, and the threads that look after them. */
public final class SetStore implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(SetStore.class);

    final DataFolder folder;
    final Catalog catalog;
    final Contexts contexts;
    final Journal journal;
    final Checkpoints checkpoints;
    final Janitor janitor;
    final MemoryBudget budget;
    final Workers workers;
    final ExecutorService helpers = Threads.pool("load-helper", 2);
    final ExecutorService checkpointers = Threads.pool("checkpoint", 2);

    private final Database database;
    private final ClusterTables tables;
    private final Set<Context> retained;
    private final Optional<DiskReserve> databaseDisk;
    private final ExecutorService linkers;
    private final ExecutorService queries = Threads.pool("query", 3);
    private final ScheduledExecutorService janitorThread = Threads.timer("janitor");

    private volatile Observer observer = Observer.NONE;

    private SetStore(DataFolder folder, Database database, long memoryBudget) {
        this.folder = folder;
        this.database = database;
        budget = new MemoryBudget(memoryBudget);
        catalog = new Catalog(database);
        tables = new ClusterTables(database);
        folder.useWith(tables.roster().databaseId(), catalog.isEmpty());
        contexts = new Contexts(database, folder.id());
        contexts.dropReservations();
        retained = new HashSet<>(contexts.inUse());
        folder.retain(retained);
        journal = new Journal(database, contexts);
        checkpoints = new Checkpoints(database);
        janitor = new Janitor(database, contexts, folder);
        databaseDisk = database.file().map(file -> new DiskReserve(requireNonNull(file.getParent())));
        int cores = Runtime.getRuntime().availableProcessors();
        linkers = Threads.pool("linker", cores);
        workers = new Workers(linkers, cores);
        var _ = janitorThread.scheduleWithFixedDelay(janitor::round, 1, 1, TimeUnit.SECONDS);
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

    /** Must follow the node's joining. Until then its folder counted as unattended, and others may have freed its contexts. */
    public void deleteFreedFiles() {
        retained.removeAll(contexts.inUse());
        retained.forEach(folder::delete);
        retained.clear();
    }

    /** Starts getting the code of loads and searches compiled. Nothing waits for it. */
    public void warmUp() {
        helpers.execute(() -> WarmUp.run(contexts.reserve(), folder));
    }

    /** Makes this the journal of the system's persistent actors. */
    public void bindJournal(ClassicActorSystemProvider system) {
        JournalPlugin.bind(system, journal, queries);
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

    /** The newest checkpoint of a set, unless it has none or that cannot be read. It blocks. */
    public Optional<Manifest> newestCheckpoint(long setId) {
        try {
            return checkpoints.generations(setId).stream()
                    .findFirst()
                    .map(generation -> Manifest.decode(generation, checkpoints.manifest(setId, generation)));
        } catch (StorageException e) {
            if (e.kind() == StorageException.Kind.DAMAGED) {
                return Optional.empty();
            }
            throw e;
        }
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
        databaseDisk.ifPresent(disk -> disk.require(bytes));
    }

    /** An empty copy, in a new context, of a set that is about to be created. */
    public SetCopy create(SetSettings settings) {
        Namespaces namespaces = new Namespaces(contexts.reserve(), folder, budget);
        namespaces.loaded();
        try {
            return new SetCopy(this, namespaces, settings);
        } catch (NoRoomException e) {
            namespaces.free();
            throw e;
        }
    }

    /**
     * Loads a set, which must have no other copy on this node.
     *
     * @param makeRoom is told about how many bytes of RAM the copy will need
     */
    public SetCopy load(Catalog.Entry set, LongConsumer makeRoom, Transfer transfer) {
        long started = System.nanoTime();
        SetCopy copy = new Loader(this, set, makeRoom, transfer).load();
        observer.loaded(System.nanoTime() - started);
        return copy;
    }

    /**
     * Applies the events after a copy's own, up to a sequence number.
     *
     * @param room runs a reservation of memory, perhaps more than once
     * @throws StorageException as damaged if the journal no longer has them
     */
    public void catchUp(SetCopy copy, long head, Consumer<Runnable> room) {
        journal.replay(copy.id(), copy.head(), head, row -> {
            Event event = Event.decode(row.event());
            room.accept(() -> copy.reserve(event.changes()));
            copy.replay(copy.id(), row.seq(), event);
        });
    }

    /** Gives up the files and the context of a set, which must not be loaded. */
    public void forgetCopy(long setId) {
        contexts.find(setId).ifPresent(context -> {
            folder.delete(context);
            contexts.forget(setId);
        });
    }

    /** Must follow a commit that may have deleted a set. */
    public void cleanUpSoon() {
        janitor.deleted();
    }

    /** Every copy must have been closed. */
    @Override
    public void close() {
        journal.close();
        janitorThread.shutdownNow();
        database.close();
        try {
            if (!janitorThread.awaitTermination(5, TimeUnit.SECONDS)) {
                LOG.warn("Cleaning up did not stop in time; the next start goes on with it");
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        List.of(queries, helpers, checkpointers, linkers).forEach(ExecutorService::shutdown);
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
