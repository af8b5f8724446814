package dunlin.persistence.checkpoint;

import dunlin.persistence.StorageException;
import dunlin.persistence.context.Namespaces;
import dunlin.persistence.context.Pages;
import dunlin.persistence.format.Manifest;
import dunlin.persistence.format.PageKey;
import dunlin.persistence.format.PageTable;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds, loads, begins and prunes the checkpoints of all sets. Any thread may call, and every method blocks. */
public final class Checkpoints {
    private static final int PAGES_AT_ONCE = 1024;

    private final ManifestStore manifests;
    private final PageStore pages;
    private final Runnable afterPruning;

    /** @param afterPruning is told whenever stored data may have been deleted, and must not block */
    public Checkpoints(ManifestStore manifests, PageStore pages, Runnable afterPruning) {
        this.manifests = manifests;
        this.pages = pages;
        this.afterPruning = afterPruning;
    }

    /** See {@link PageStore#isApart}. */
    public boolean arePagesApart() {
        return pages.isApart();
    }

    /** For a load to keep what it needs from being pruned. It holds nothing yet. */
    public LoadHold newHold(long setId) {
        return new LoadHold(manifests, setId);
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
        return generations(setId).stream().findFirst().flatMap(generation -> undamaged(setId, generation));
    }

    /** The newest checkpoint that is suitable, among those whose manifests are not damaged. */
    public Optional<Manifest> newest(long setId, Predicate<Manifest> suitable) {
        return generations(setId).stream()
                .flatMap(generation -> undamaged(setId, generation).stream())
                .filter(suitable)
                .findFirst();
    }

    /** Gives another set the pages of a checkpoint. The transfer hears of each run of them. */
    public void copyPages(long setId, Manifest manifest, Generation to, Transfer transfer) {
        manifest.tables().forEach((namespace, table) -> {
            for (int first = 0; first < table.pages(); first += PAGES_AT_ONCE) {
                int end = Math.min(table.pages(), first + PAGES_AT_ONCE);
                List<PageKey> keys = IntStream.range(first, end)
                        .filter(page -> table.generation(page) != PageTable.ZEROS)
                        .mapToObj(page -> new PageKey(table.generation(page), PageTable.number(namespace, page)))
                        .toList();
                boolean copied = !keys.isEmpty() && pages.copy(setId, keys, to);
                long bytes = Math.min(table.length(), Pages.offset(end)) - Pages.offset(first);
                transfer.loaded(bytes, copied ? bytes : 0);
            }
        });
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
        List<Integer> generations = generations(setId);
        Manifest base = last != null && generations.contains(last.generation()) ? last : null;
        if (base != null) {
            var _ = prune(base, generations, generation);
        }
        return new CheckpointWriter(manifests, pages, generation, namespaces, base);
    }

    /** Prunes all that the last checkpoint has made redundant, and writes none. Tells whether nothing was holding that. */
    public boolean pruneBefore(long setId, Manifest last) {
        Generation generation = manifests.begin(setId);
        List<Integer> generations = generations(setId);
        return generations.contains(last.generation()) && prune(last, generations, generation);
    }

    /** Manifests go before their pages, so a crash in between leaves no manifest that lacks a page. */
    private boolean prune(Manifest last, List<Integer> generations, Generation current) {
        Retention retention = manifests.retention(current.setId());
        if (retention.holdsEverything()) {
            return false;
        }
        Stream<Manifest> older = generations.reversed().stream()
                .filter(generation -> retention.hasHistory() && generation < last.generation())
                .flatMap(generation -> undamaged(current.setId(), generation).stream());
        Retention.Kept kept =
                retention.select(Stream.concat(older, Stream.of(last)).toList());
        manifests.keepOnly(
                current, kept.checkpoints().stream().map(Manifest::generation).toList());
        pages.prune(current, page -> kept.checkpoints().stream().anyMatch(manifest -> manifest.refersTo(page)));
        manifests.pruneJournal(current, kept.prunable());
        afterPruning.run();
        return true;
    }

    private Optional<Manifest> undamaged(long setId, int generation) {
        try {
            return Optional.of(manifest(setId, generation));
        } catch (StorageException e) {
            if (e.kind() == StorageException.Kind.DAMAGED) {
                return Optional.empty();
            }
            throw e;
        }
    }
}
