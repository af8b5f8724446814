package dunlin.persistence;

import static java.util.Objects.requireNonNull;

import dunlin.diskann.search.Searcher;
import dunlin.persistence.context.Context;
import dunlin.persistence.context.Namespaces;
import dunlin.persistence.format.Event;
import dunlin.persistence.format.Manifest;
import dunlin.persistence.jdbc.Catalog;
import dunlin.persistence.jdbc.Journal;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Makes a copy of a stored set: the pages of its newest checkpoint, then the events after that. Where the checkpoint is
 * damaged it tries the one before, and last the journal alone. The copy can be searched before it is fully linked.
 */
final class Loader {
    private static final Logger LOG = LoggerFactory.getLogger(Loader.class);

    private final SetStore store;
    private final Catalog.Entry set;
    private final LongConsumer makeRoom;
    private final Transfer transfer;
    private @Nullable SetCopy copy;

    /** @param makeRoom is told about how many bytes of RAM the copy will need */
    Loader(SetStore store, Catalog.Entry set, LongConsumer makeRoom, Transfer transfer) {
        this.transfer = transfer;
        this.store = store;
        this.set = set;
        this.makeRoom = makeRoom;
    }

    SetCopy load() {
        Context context = context();
        try {
            return load(context);
        } catch (StorageException e) {
            // Otherwise the files stay, and the next attempt takes from them the pages that are still right.
            if (e.kind() == StorageException.Kind.FENCED && !store.catalog.exists(set.id())) {
                store.folder.delete(context);
            }
            throw e;
        }
    }

    private SetCopy load(Context context) {
        List<Integer> generations = new ArrayList<>(store.checkpoints.generations(set.id()));
        generations.add(0);
        StorageException firstDamage = null;
        for (int generation : generations) {
            try {
                SetCopy loaded = load(context, generation);
                if (firstDamage != null) {
                    LOG.warn(
                            "Set {} ({}) was healed from older data: {}",
                            set.id(),
                            set.key().label(),
                            firstDamage.getMessage());
                    loaded.healed();
                }
                return loaded;
            } catch (StorageException e) {
                if (e.kind() != StorageException.Kind.DAMAGED) {
                    throw e;
                }
                if (!store.catalog.isCurrent(set)) {
                    // Its rows were purged or pruned under this load, which is no damage.
                    throw StorageException.fenced();
                }
                firstDamage = firstDamage == null ? e : firstDamage;
            }
        }
        throw requireNonNull(firstDamage);
    }

    /** @param generation 0 for no checkpoint */
    private SetCopy load(Context context, int generation) {
        long started = System.nanoTime();
        Namespaces namespaces = new Namespaces(context, store.folder, store.budget);
        copy = null;
        try {
            int fetched = generation == 0 ? 0 : loadPages(namespaces, generation);
            long from = copy == null ? set.first() - 1 : copy.head();
            store.journal.replay(set.id(), from, set.head(), row -> apply(namespaces, row));
            namespaces.loaded();
            LOG.atLevel(generation == 0 ? org.slf4j.event.Level.DEBUG : org.slf4j.event.Level.INFO)
                    .log(
                            "Loaded set {} ({}) in {} ms: checkpoint {}, {} pages from the database, {} events",
                            set.id(),
                            set.key().label(),
                            Duration.ofNanos(System.nanoTime() - started).toMillis(),
                            generation,
                            fetched,
                            Math.max(0, set.head() - from));
            if (requireNonNull(copy).unrepaired() > Searcher.SMALL_SET) {
                LOG.info("An earlier version linked set {}, so its graph is repaired in the background", set.id());
            }
            return copy;
        } catch (RuntimeException | OutOfMemoryError e) {
            if (copy == null) {
                namespaces.free();
            } else {
                copy.close(false).join();
            }
            throw e;
        }
    }

    private int loadPages(Namespaces namespaces, int generation) {
        Manifest manifest = Manifest.decode(generation, store.checkpoints.manifest(set.id(), generation));
        makeRoom.accept(manifest.memoryBytes());
        PageLoader pages = new PageLoader(store.checkpoints, set.id(), manifest, transfer);
        // A load that may be held up must not hold the shared helpers, which a failover needs.
        int fetched = transfer.equals(Transfer.AT_ONCE)
                ? pages.load(namespaces, store.helpers, 1)
                : pages.load(
                        namespaces, Thread.ofPlatform().name("dunlin-transfer").daemon()::start, 2);
        copy = new SetCopy(store, namespaces, manifest.settings());
        copy.loadedFrom(set.id(), manifest, fetched == 0);
        return fetched;
    }

    private void apply(Namespaces namespaces, Journal.Row row) {
        Event event = Event.decode(row.event());
        if (copy == null) {
            SetSettings settings = event.settings();
            if (settings == null) {
                throw StorageException.damaged("its first event has no settings");
            }
            copy = new SetCopy(store, namespaces, settings);
        }
        copy.reserve(event.changes());
        copy.replay(set.id(), row.seq(), event);
    }

    /** A context that cannot be recorded still serves reads; its files go at the next start. */
    private Context context() {
        return store.contexts.find(set.id()).orElseGet(() -> {
            Context context = store.contexts.reserve();
            try {
                store.contexts.record(set.id(), context);
            } catch (StorageException e) {
                LOG.warn("Could not record the context of set {}: {}", set.id(), e.getMessage());
            }
            return context;
        });
    }
}
