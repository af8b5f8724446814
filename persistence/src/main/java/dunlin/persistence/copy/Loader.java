package dunlin.persistence.copy;

import static java.util.Objects.requireNonNull;

import dunlin.diskann.Change;
import dunlin.diskann.search.Searcher;
import dunlin.persistence.Observer;
import dunlin.persistence.SetSettings;
import dunlin.persistence.StorageException;
import dunlin.persistence.checkpoint.Checkpoints;
import dunlin.persistence.checkpoint.LoadHold;
import dunlin.persistence.checkpoint.Transfer;
import dunlin.persistence.context.Context;
import dunlin.persistence.context.Namespaces;
import dunlin.persistence.format.Event;
import dunlin.persistence.format.Manifest;
import dunlin.persistence.jdbc.Catalog;
import dunlin.persistence.jdbc.Journal;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.function.BiConsumer;
import java.util.function.LongConsumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/**
 * Makes a copy of a stored set: the pages of its newest checkpoint, then the events after that. Where the checkpoint is
 * damaged it tries the one before, and last the journal alone. The copy can be searched before it is fully linked. Any
 * thread that may block can call.
 */
public final class Loader {
    private static final Logger LOG = LoggerFactory.getLogger(Loader.class);
    private static final int NO_CHECKPOINT = 0;

    /** They mostly wait for the object store. */
    private static final int HELPERS_APART = 7;

    private final Catalog catalog;
    private final Journal journal;
    private final Checkpoints checkpoints;
    private final ContextFiles files;
    private final CopyFactory copies;
    private final Supplier<Observer> observer;
    private final Executor helpers;

    public Loader(
            Catalog catalog,
            Journal journal,
            Checkpoints checkpoints,
            ContextFiles files,
            CopyFactory copies,
            Supplier<Observer> observer,
            Executor helpers) {
        this.helpers = helpers;
        this.catalog = catalog;
        this.journal = journal;
        this.checkpoints = checkpoints;
        this.files = files;
        this.copies = copies;
        this.observer = observer;
    }

    /** An empty copy of a set that is about to be created. */
    public SetCopy create(SetSettings settings) {
        return copies.create(settings);
    }

    /** Starts getting the code of loads and searches compiled. Nothing waits for it. */
    public void warmUp() {
        helpers.execute(() -> WarmUp.run(files.reserve(), files.folder()));
    }

    /**
     * Loads a set, which must have no other copy on this node.
     *
     * @param makeRoom is told about how many bytes of RAM the copy will need
     */
    public SetCopy load(Catalog.Entry set, LongConsumer makeRoom, Transfer transfer) {
        long started = System.nanoTime();
        Context context = files.contextOf(set.id());
        try {
            SetCopy copy = loadNewestUndamaged(set, context, makeRoom, transfer);
            observer.get().loaded(System.nanoTime() - started);
            return copy;
        } catch (StorageException e) {
            // Otherwise the files stay, and the next attempt takes from them the pages that are still right.
            if (e.kind() == StorageException.Kind.FENCED && !catalog.exists(set.id())) {
                files.folder().delete(context);
            }
            throw e;
        }
    }

    /**
     * Applies the events after a copy's own, up to a sequence number.
     *
     * @param reserve makes room in the copy for an event's changes
     * @throws StorageException as damaged if the journal no longer has them
     */
    public void catchUp(SetCopy copy, long head, BiConsumer<SetCopy, List<Change>> reserve) {
        journal.replay(copy.id(), copy.head(), head, row -> {
            Event event = Event.decode(row.event());
            reserve.accept(copy, event.changes());
            copy.replay(copy.id(), row.seq(), event);
        });
    }

    private SetCopy loadNewestUndamaged(Catalog.Entry set, Context context, LongConsumer makeRoom, Transfer transfer) {
        List<Integer> generations = new ArrayList<>(checkpoints.generations(set.id()));
        generations.add(NO_CHECKPOINT);
        StorageException firstDamage = null;
        for (int generation : generations) {
            try {
                SetCopy loaded = new Attempt(set, copies.namespaces(context), generation).load(makeRoom, transfer);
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
                if (!catalog.isCurrent(set)) {
                    // Its rows were purged or pruned under this load, which is no damage.
                    throw StorageException.fenced();
                }
                firstDamage = firstDamage == null ? e : firstDamage;
            }
        }
        throw requireNonNull(firstDamage);
    }

    /** A load from one checkpoint, or from none. It frees the namespaces if it fails. */
    private final class Attempt {
        private final Catalog.Entry set;
        private final Namespaces namespaces;
        private final int generation;

        /** Null until the manifest or the first event has given the settings. */
        private @Nullable SetCopy copy;

        Attempt(Catalog.Entry set, Namespaces namespaces, int generation) {
            this.set = set;
            this.namespaces = namespaces;
            this.generation = generation;
        }

        SetCopy load(LongConsumer makeRoom, Transfer transfer) {
            long started = System.nanoTime();
            try (LoadHold hold = checkpoints.newHold(set.id())) {
                int fetched = generation == NO_CHECKPOINT ? 0 : loadPages(makeRoom, transfer, hold);
                long from = copy == null ? set.first() - 1 : copy.head();
                journal.replay(set.id(), from, set.head(), this::apply);
                namespaces.loaded();
                LOG.atLevel(generation == NO_CHECKPOINT ? Level.DEBUG : Level.INFO)
                        .log(
                                "Loaded set {} ({}) in {} ms: checkpoint {}, {} pages from the {}, {} events",
                                set.id(),
                                set.key().label(),
                                Duration.ofNanos(System.nanoTime() - started).toMillis(),
                                generation,
                                fetched,
                                checkpoints.arePagesApart() ? "object store" : "database",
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

        private int loadPages(LongConsumer makeRoom, Transfer transfer, LoadHold hold) {
            Manifest manifest = checkpoints.manifest(set.id(), generation);
            hold.keep(manifest);
            makeRoom.accept(manifest.memoryBytes());
            int helperCount = checkpoints.arePagesApart() ? HELPERS_APART : transfer.equals(Transfer.AT_ONCE) ? 1 : 2;
            Transfer holding = (bytes, fetchedBytes) -> {
                hold.keep(manifest);
                transfer.loaded(bytes, fetchedBytes);
            };
            int fetched = checkpoints.load(set.id(), manifest, namespaces, holding, helpers, helperCount);
            copy = copies.copyIn(namespaces, manifest.settings());
            copy.loadedFrom(set.id(), manifest, fetched == 0);
            return fetched;
        }

        private void apply(Journal.Row row) {
            Event event = Event.decode(row.event());
            if (copy == null) {
                SetSettings settings = event.settings();
                if (settings == null) {
                    throw StorageException.damaged("its first event has no settings");
                }
                copy = copies.copyIn(namespaces, settings);
            }
            copy.reserve(event.changes());
            copy.replay(set.id(), row.seq(), event);
        }
    }
}
