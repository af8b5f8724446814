package dunlin.persistence.copy;

import dunlin.persistence.StorageException;
import dunlin.persistence.context.Context;
import dunlin.persistence.context.DataFolder;
import dunlin.persistence.jdbc.Contexts;
import java.util.HashSet;
import java.util.Set;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps the data folder's files in step with the database's table of contexts. Every method blocks. */
public final class ContextFiles {
    private static final Logger LOG = LoggerFactory.getLogger(ContextFiles.class);

    private final Contexts contexts;
    private final DataFolder folder;

    /** The contexts whose files were kept at start-up. */
    private final Set<Context> retained;

    private ContextFiles(Contexts contexts, DataFolder folder, Set<Context> retained) {
        this.contexts = contexts;
        this.folder = folder;
        this.retained = retained;
    }

    /** Drops what the node's last run had only reserved, and deletes the files that belong to no set. */
    public static ContextFiles recover(Contexts contexts, DataFolder folder) {
        contexts.dropReservations();
        Set<Context> inUse = new HashSet<>(contexts.inUse());
        folder.retain(inUse);
        return new ContextFiles(contexts, folder, inUse);
    }

    /** Must follow the node's joining. Until then its folder counted as unattended, and others may have freed its contexts. */
    public void deleteFreed() {
        retained.removeAll(contexts.inUse());
        retained.forEach(folder::delete);
        retained.clear();
    }

    /** Gives up the files and the context of a set, which must not be loaded. */
    public void forget(long setId) {
        contexts.find(setId).ifPresent(context -> {
            folder.delete(context);
            contexts.forget(setId);
        });
    }

    public DataFolder folder() {
        return folder;
    }

    /** A context that no set has yet. This one method does not block. */
    Context reserve() {
        return contexts.reserve();
    }

    /** The set's context, or a new one. One that cannot be recorded still serves reads; its files go at the next start. */
    Context contextOf(long setId) {
        return contexts.find(setId).orElseGet(() -> {
            Context context = contexts.reserve();
            try {
                contexts.record(setId, context);
            } catch (StorageException e) {
                LOG.warn("Could not record the context of set {}: {}", setId, e.getMessage());
            }
            return context;
        });
    }
}
