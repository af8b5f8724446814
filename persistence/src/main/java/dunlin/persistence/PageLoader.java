package dunlin.persistence;

import dunlin.diskann.memory.Namespace;
import dunlin.persistence.context.NamespaceRegion;
import dunlin.persistence.context.Namespaces;
import dunlin.persistence.context.Pages;
import dunlin.persistence.format.Manifest;
import dunlin.persistence.format.PageTable;
import dunlin.persistence.jdbc.Checkpoints;
import java.nio.ByteBuffer;
import java.util.BitSet;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * Fills namespaces with the pages of a checkpoint. A local page is used if it has the right checksum, and any other is
 * read from the database. So a clean stop, a crash, a damaged file and a new node are all the same case.
 */
final class PageLoader {
    private static final int PAGES_AT_ONCE = 512;
    private static final ByteBuffer ZEROS = ByteBuffer.allocate(Pages.BYTES).asReadOnlyBuffer();

    private final Checkpoints checkpoints;
    private final long setId;
    private final Manifest manifest;
    private final Transfer transfer;
    private final AtomicInteger fetched = new AtomicInteger();

    PageLoader(Checkpoints checkpoints, long setId, Manifest manifest, Transfer transfer) {
        this.transfer = transfer;
        this.checkpoints = checkpoints;
        this.setId = setId;
        this.manifest = manifest;
    }

    /** Returns how many pages came from the database. The vectors, usually the larger half, load on a helper. */
    int load(Namespaces namespaces, Executor helper) {
        CompletableFuture<Void> vectors = CompletableFuture.runAsync(() -> load(namespaces, Namespace.VECTORS), helper);
        try {
            for (Namespace namespace : EnumSet.complementOf(EnumSet.of(Namespace.VECTORS))) {
                load(namespaces, namespace);
            }
        } finally {
            // The namespaces may be freed as soon as this fails.
            vectors.exceptionally(_ -> null).join();
        }
        if (vectors.isCompletedExceptionally() && vectors.exceptionNow() instanceof RuntimeException failure) {
            throw failure;
        }
        vectors.join();
        return fetched.get();
    }

    private void load(Namespaces namespaces, Namespace namespace) {
        NamespaceRegion region = namespaces.region(namespace);
        PageTable table = manifest.table(namespace);
        region.open(table.length());
        for (int first = 0; first < table.pages(); first += PAGES_AT_ONCE) {
            int end = Math.min(table.pages(), first + PAGES_AT_ONCE);
            long offset = Pages.offset(first);
            ByteBuffer memory = region.buffer(offset, Math.min(table.length(), Pages.offset(end)) - offset);
            // For each generation, the pages wanted from it, counted from the first.
            Map<Integer, BitSet> missing = new HashMap<>();
            for (int page = first; page < end; page++) {
                ByteBuffer local = memory.slice((page - first) * Pages.BYTES, Pages.length(page, table.length()));
                if (table.generation(page) == PageTable.ZEROS) {
                    ByteBuffer zeros = ZEROS.slice(0, local.remaining());
                    if (!local.equals(zeros)) {
                        local.put(zeros);
                    }
                } else if (Pages.checksum(local) != table.checksum(page)) {
                    missing.computeIfAbsent(table.generation(page), _ -> new BitSet())
                            .set(page - first);
                }
            }
            int lacking =
                    missing.values().stream().mapToInt(BitSet::cardinality).sum();
            for (Map.Entry<Integer, BitSet> wanted : missing.entrySet()) {
                fetch(namespace, wanted.getKey(), first, wanted.getValue(), memory);
            }
            transfer.loaded(memory.capacity(), Math.min(memory.capacity(), Pages.offset(lacking)));
        }
    }

    private void fetch(Namespace namespace, int generation, int first, BitSet wanted, ByteBuffer memory) {
        PageTable table = manifest.table(namespace);
        long base = PageTable.number(namespace, first);
        for (Checkpoints.Page page :
                checkpoints.pages(setId, generation, base + wanted.nextSetBit(0), base + wanted.length() - 1)) {
            int index = (int) (page.number() - base);
            byte[] bytes = page.data().array();
            if (wanted.get(index)
                    && bytes.length == Pages.length(first + index, table.length())
                    && Pages.checksum(ByteBuffer.wrap(bytes)) == table.checksum(first + index)) {
                memory.put(index * Pages.BYTES, bytes);
                wanted.clear(index);
                fetched.incrementAndGet();
            }
        }
        if (!wanted.isEmpty()) {
            throw StorageException.damaged("page " + (first + wanted.nextSetBit(0)) + " of namespace "
                    + namespace.offset() + " in checkpoint " + manifest.generation()
                    + " is missing or fails its checksum");
        }
    }
}
