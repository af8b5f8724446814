package dunlin.persistence.checkpoint;

import dunlin.diskann.memory.Namespace;
import dunlin.persistence.StorageException;
import dunlin.persistence.context.NamespaceRegion;
import dunlin.persistence.context.Namespaces;
import dunlin.persistence.context.Pages;
import dunlin.persistence.format.Manifest;
import dunlin.persistence.format.PageTable;
import java.nio.ByteBuffer;
import java.util.BitSet;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;

/**
 * Fills namespaces with the pages of a checkpoint. A local page is used if it has the right checksum, and any other is
 * read from the page store. So a clean stop, a crash, a damaged file and a new node are all the same case.
 */
final class PageLoader {
    private static final int PAGES_AT_ONCE = 512;
    private static final ByteBuffer ZEROS = ByteBuffer.allocate(Pages.BYTES).asReadOnlyBuffer();

    private final PageStore store;
    private final long setId;
    private final Manifest manifest;
    private final Transfer transfer;
    private final AtomicInteger fetched = new AtomicInteger();

    PageLoader(PageStore store, long setId, Manifest manifest, Transfer transfer) {
        this.transfer = transfer;
        this.store = store;
        this.setId = setId;
        this.manifest = manifest;
    }

    /**
     * Returns how many pages came from the page store. Helpers start on the vectors, which are usually the larger part, and
     * this thread joins them once it has the rest.
     */
    int load(Namespaces namespaces, Executor helpers, int helperCount) {
        Part vectors = new Part(namespaces, Namespace.VECTORS);
        int wanted = Math.clamp(vectors.table.pages() / PAGES_AT_ONCE, 0, helperCount);
        List<CompletableFuture<Void>> help = Stream.generate(() -> CompletableFuture.runAsync(vectors::load, helpers))
                .limit(wanted)
                .toList();
        try {
            for (Namespace namespace : EnumSet.complementOf(EnumSet.of(Namespace.VECTORS))) {
                new Part(namespaces, namespace).load();
            }
            vectors.load();
        } finally {
            // The namespaces may be freed as soon as this fails.
            vectors.stop();
            help.forEach(helper -> helper.exceptionally(_ -> null).join());
        }
        for (CompletableFuture<Void> helper : help) {
            if (helper.isCompletedExceptionally() && helper.exceptionNow() instanceof RuntimeException failure) {
                throw failure;
            }
            helper.join();
        }
        return fetched.get();
    }

    /** One namespace. Several threads may load it together, a run of pages each at a time. */
    private final class Part {
        private final Namespace namespace;
        private final NamespaceRegion region;
        private final PageTable table;
        private boolean opened;
        private int next;

        Part(Namespaces namespaces, Namespace namespace) {
            this.namespace = namespace;
            region = namespaces.region(namespace);
            table = manifest.table(namespace);
        }

        void load() {
            ByteBuffer staged = ByteBuffer.allocate(0);
            for (int first = take(); first < table.pages(); first = take()) {
                long offset = Pages.offset(first);
                ByteBuffer memory =
                        region.buffer(offset, Math.min(table.length() - offset, Pages.offset(PAGES_AT_ONCE)));
                Map<Integer, BitSet> missing = findMissing(first, memory);
                int lacking =
                        missing.values().stream().mapToInt(BitSet::cardinality).sum();
                if (lacking > 0) {
                    staged = staged.capacity() < memory.capacity() ? ByteBuffer.allocate(memory.capacity()) : staged;
                    staged.clear().put(0, memory, 0, memory.capacity()).limit(memory.capacity());
                    for (Map.Entry<Integer, BitSet> wanted : missing.entrySet()) {
                        fetch(namespace, wanted.getKey(), first, wanted.getValue(), staged);
                    }
                    region.fill(offset, staged);
                }
                transfer.loaded(memory.capacity(), Math.min(memory.capacity(), Pages.offset(lacking)));
            }
        }

        synchronized void stop() {
            opened = true;
            next = table.pages();
        }

        private synchronized int take() {
            if (!opened) {
                region.open(table.length());
                opened = true;
            }
            int first = next;
            next = Math.min(table.pages(), first + PAGES_AT_ONCE);
            return first;
        }

        /** For each generation, the pages wanted from it, counted from the first. Pages of zeros are made here. */
        private Map<Integer, BitSet> findMissing(int first, ByteBuffer memory) {
            Map<Integer, BitSet> missing = new HashMap<>();
            for (int page = first; page < Math.min(table.pages(), first + PAGES_AT_ONCE); page++) {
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
            return missing;
        }
    }

    private void fetch(Namespace namespace, int generation, int first, BitSet wanted, ByteBuffer memory) {
        PageTable table = manifest.table(namespace);
        long base = PageTable.number(namespace, first);
        for (PageStore.Page page : store.read(
                new Generation(setId, generation), base + wanted.nextSetBit(0), base + wanted.length() - 1)) {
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
