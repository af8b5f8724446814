package dunlin.actors;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import dunlin.diskann.Bytes;
import dunlin.diskann.kernel.Kernels;
import dunlin.persistence.SetKey;
import dunlin.persistence.SetStore;
import dunlin.persistence.StartFailure;
import dunlin.service.Read;
import dunlin.service.VectorService;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.apache.pekko.actor.typed.ActorSystem;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Puts a node's storage and actors together, and takes them apart. */
public final class VectorStore implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(VectorStore.class);
    private static final long LEAST_DEFAULT_BUDGET = 64 << 20;
    private static final Duration DRAIN_TIMEOUT = Duration.ofSeconds(20);

    private static final Duration PROBE_TIMEOUT = Duration.ofSeconds(10);

    /** In a database that no client can select, so it never names a set. */
    private static final SetKey PROBE_KEY = new SetKey(SetKey.DATABASES, Bytes.EMPTY);

    private final StoreOptions options;
    private final SetStore store;
    private final Residents residents;
    private final Batcher batcher = new Batcher(Runtime.getRuntime().maxMemory() / 3);
    private final Housekeeper housekeeper;

    private VectorStore(StoreOptions options, SetStore store) {
        this.options = options;
        this.store = store;
        residents = new Residents(store);
        housekeeper = new Housekeeper(store, residents, batcher);
    }

    /**
     * Locks the data folder, and opens and migrates the database. No set is loaded until it is used.
     *
     * @throws StartFailure with a line for the operator
     */
    public static VectorStore open(StoreOptions options) {
        if (options.limits().keyBytes() > SetKey.MAX_BYTES) {
            throw new StartFailure("--max-key-bytes can be at most " + SetKey.MAX_BYTES);
        }
        long budget = options.memoryBudget() > 0 ? options.memoryBudget() : defaultBudget();
        SetStore store = SetStore.open(options.data(), options.jdbcUrl(), budget);
        LOG.info("Distance kernels: {}. Memory budget: {} MiB", Kernels.BEST.description(), budget >> 20);
        store.warmUp();
        return new VectorStore(options, store);
    }

    /** The settings that the actor system needs for persistence and sharding. */
    public Config pekkoConfig() {
        return ConfigFactory.parseResources("dunlin/sets.conf");
    }

    /** Starts the entities, on a system that is a member of its cluster. */
    public VectorService start(ActorSystem<?> system) {
        store.bindJournal(system);
        Reader reader = new Reader(options.node(), options.limits());
        batcher.wakeWith(SetEntity.init(system, new Turn.Parts(store, residents, batcher, reader)));
        housekeeper.start();
        awaitEntities();
        return new LocalService(store, residents, batcher, reader, new Guard(options.limits()));
    }

    /** Finishes the writes in flight, checkpoints, and closes the database. It must precede the system's end. */
    @Override
    public void close() {
        batcher.drain(DRAIN_TIMEOUT);
        housekeeper.stop();
        residents.unloadAll();
        store.close();
    }

    /** Sharding and the journal plugin start on first use. A read that goes through an entity sees them up. */
    private void awaitEntities() {
        Call<Boolean> call = new Call<>(new Read.Exists());
        batcher.submit(PROBE_KEY, Request.of(List.of(call)));
        var _ = call.result()
                .exceptionally(_ -> false)
                .completeOnTimeout(false, PROBE_TIMEOUT.toMillis(), TimeUnit.MILLISECONDS)
                .join();
    }

    /** Leaves the rest to the JVM, and to the page cache for the full vectors. */
    public static long defaultBudget() {
        long total = ManagementFactory.getPlatformMXBean(com.sun.management.OperatingSystemMXBean.class)
                .getTotalMemorySize();
        return Math.max(LEAST_DEFAULT_BUDGET, (total - Runtime.getRuntime().maxMemory()) / 5 * 3);
    }
}
