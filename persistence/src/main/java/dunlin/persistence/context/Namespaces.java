package dunlin.persistence.context;

import static java.util.Objects.requireNonNull;

import dunlin.diskann.memory.Namespace;
import dunlin.diskann.memory.NoRoomException;
import dunlin.diskann.memory.Region;
import dunlin.diskann.memory.Storage;
import java.io.IOException;
import java.util.EnumMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The namespaces of one context, and what they take from the node's budget. */
public final class Namespaces implements Storage {
    private static final Logger LOG = LoggerFactory.getLogger(Namespaces.class);

    /** Stands for the heap objects of a loaded set, so that very many tiny sets fill the budget too. */
    private static final long OVERHEAD = 16 << 10;

    private final Context context;
    private final DataFolder folder;
    private final MemoryBudget budget;
    private final Map<Namespace, NamespaceRegion> regions = new EnumMap<>(Namespace.class);
    private final AtomicLong charged = new AtomicLong();
    private volatile boolean loading = true;
    private long cacheBytes;
    private boolean freed;

    /** Until {@link #loaded}, they may go over the budget: what is stored must stay readable. */
    public Namespaces(Context context, DataFolder folder, MemoryBudget budget) {
        this.context = context;
        this.folder = folder;
        this.budget = budget;
        for (Namespace namespace : Namespace.values()) {
            regions.put(namespace, new NamespaceRegion(this, folder.file(context, namespace), namespace));
        }
        charge(OVERHEAD);
    }

    public Context context() {
        return context;
    }

    @Override
    public NamespaceRegion region(Namespace namespace) {
        return requireNonNull(regions.get(namespace));
    }

    public void loaded() {
        loading = false;
        regions.values().forEach(NamespaceRegion::settle);
    }

    public long memoryBytes() {
        return charged.get();
    }

    public long fileBytes() {
        return regions.values().stream()
                .filter(NamespaceRegion::isFile)
                .mapToLong(Region::length)
                .sum();
    }

    /** Counts what the set's index keeps on the heap. */
    public synchronized void setCacheBytes(long bytes) {
        if (!freed) {
            budget.adjust(bytes - cacheBytes);
            charged.addAndGet(bytes - cacheBytes);
            cacheBytes = bytes;
        }
    }

    public boolean isDirty() {
        return regions.values().stream().anyMatch(region -> region.pages().isDirty());
    }

    /** Leaves every namespace in its file, if the disk allows: a load gets whatever is missing from the database. */
    public void save() {
        try {
            for (NamespaceRegion region : regions.values()) {
                region.save();
            }
        } catch (IOException | NoRoomException e) {
            LOG.warn("Could not save context {} locally: {}", context.value(), e.getMessage());
        }
    }

    /** Deletes the files that {@link #save} wrote. */
    public void deleteSaved() {
        regions.values().forEach(NamespaceRegion::deleteSaved);
    }

    /** Deletes every file of the context. It must follow {@link #free}. */
    public void deleteFiles() {
        folder.delete(context);
    }

    /** Nothing may use the regions afterwards. */
    public synchronized void free() {
        freed = true;
        regions.values().forEach(NamespaceRegion::free);
        budget.adjust(-charged.getAndSet(0));
    }

    boolean isLoading() {
        return loading;
    }

    DiskReserve disk() {
        return folder.disk();
    }

    void charge(long bytes) {
        if (loading) {
            budget.adjust(bytes);
        } else {
            budget.take(bytes);
        }
        charged.addAndGet(bytes);
    }
}
