package dunlin.persistence.checkpoint;

import dunlin.persistence.StorageException;
import dunlin.persistence.context.Namespaces;
import dunlin.persistence.format.Manifest;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** Finds, loads, begins and prunes the checkpoints of all sets. Any thread may call, and every method blocks. */
public final class Checkpoints {
    private final ManifestStore manifests;
    private final PageStore pages;
    private final Runnable afterPruning;

    /** @param afterPruning is told whenever stored data may have been deleted, and must not block */
    public Checkpoints(ManifestStore manifests, PageStore pages, Runnable afterPruning) {
        this.manifests = manifests;
        this.pages = pages;
        this.afterPruning = afterPruning;
    }

    /** The generations of a set's finished checkpoints, newest first. */
    public List<Integer> generations(long setId) {
        return manifests.generations(setId);
    }

    /** Fails as damaged if the manifest is missing or fails its checksum. */
    public Manifest manifest(long setId, int generation) {
        return Manifest.decode(generation, manifests.read(new Generation(setId, generation)));
    }

    /** The newest checkpoint of a set, unless it has none or that one's manifest is damaged. */
    public Optional<Manifest> newest(long setId) {
        try {
            return generations(setId).stream().findFirst().map(generation -> manifest(setId, generation));
        } catch (StorageException e) {
            if (e.kind() == StorageException.Kind.DAMAGED) {
                return Optional.empty();
            }
            throw e;
        }
    }

    /**
     * Fills empty namespaces with the pages of a checkpoint. It fails as damaged if a page is neither among the local
     * files nor whole in the page store.
     *
     * @param helpers runs up to {@code helperCount} tasks that share the work with the calling thread
     * @return how many pages came from the page store
     */
    public int load(
            long setId, Manifest manifest, Namespaces into, Transfer transfer, Executor helpers, int helperCount) {
        return new PageLoader(pages, setId, manifest, transfer).load(into, helpers, helperCount);
    }

    /**
     * Begins a generation, and prunes all that the last checkpoint has made redundant. Pruning now, and not as soon as
     * a checkpoint is done, leaves the one before it to heal from, and still never has three on the disk.
     *
     * @param last the checkpoint that these namespaces were last loaded from or written to
     */
    public CheckpointWriter begin(long setId, Namespaces namespaces, @Nullable Manifest last) {
        Generation generation = manifests.begin(setId);
        // Another owner may have pruned it since.
        Manifest base = last != null && generations(setId).contains(last.generation()) ? last : null;
        if (base != null) {
            pruneAllBut(base, generation);
        }
        return new CheckpointWriter(manifests, pages, generation, namespaces, base);
    }

    /** Manifests go before their pages, so a crash in between leaves no manifest that lacks a page. */
    private void pruneAllBut(Manifest kept, Generation current) {
        manifests.keepOnly(current, kept.generation());
        pages.prune(current, page -> kept.refersTo(page.generation(), page.number()));
        manifests.pruneJournal(current, kept.watermark());
        afterPruning.run();
    }
}
