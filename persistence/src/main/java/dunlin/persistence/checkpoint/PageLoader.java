package dunlin.persistence.checkpoint;

import dunlin.diskann.Bytes;
import dunlin.diskann.memory.Namespace;
import dunlin.persistence.StorageException;
import dunlin.persistence.context.NamespaceRegion;
import dunlin.persistence.context.Namespaces;
import dunlin.persistence.context.Pages;
import dunlin.persistence.format.Manifest;
import dunlin.persistence.format.PageKey;
import dunlin.persistence.format.PageTable;
import java.nio.ByteBuffer;
import java.util.ArrayList;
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

    /** A store may give a bad answer once, or be compacted between a look-up and its read. */
    private static final int ATTEMPTS = 3;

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
     * Returns how many pages came from the page store. Helpers start on the vectors, which are usually the larger part, and this
     * thread on the rest.
     */
    int load(Namespaces namespaces, Executor helpers, int helperCount) {
        List<Part> parts = Stream.of(Namespace.values())
                .map(namespace -> new Part(namespaces, namespace))
                .toList();
        int wanted = Math.clamp(manifest.bytes() / Pages.offset(PAGES_AT_ONCE), 0, helperCount);
        List<CompletableFuture<Void>> help = Stream.generate(
                        () -> CompletableFuture.runAsync(() -> loadAll(parts), helpers))
                .limit(wanted)
                .toList();
        try {
            loadAll(parts.reversed());
        } finally {
            // The namespaces may be freed as soon as this returns.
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

    /** It leaves no run for another thread to start, even if it fails. */
    private static void loadAll(List<Part> parts) {
        try {
            parts.forEach(Part::load);
        } finally {
            parts.forEach(Part::stop);
        }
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
                List<PageKey> missing = findMissing(first, memory);
                int lacking = missing.size();
                if (lacking > 0) {
                    staged = staged.capacity() < memory.capacity() ? ByteBuffer.allocate(memory.capacity()) : staged;
                    staged.clear().put(0, memory, 0, memory.capacity()).limit(memory.capacity());
                    fetch(missing, first, staged);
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

        /** Pages of zeros are made here. */
        private List<PageKey> findMissing(int first, ByteBuffer memory) {
            List<PageKey> missing = new ArrayList<>();
            for (int page = first; page < Math.min(table.pages(), first + PAGES_AT_ONCE); page++) {
                ByteBuffer local = memory.slice((page - first) * Pages.BYTES, Pages.length(page, table.length()));
                if (table.generation(page) == PageTable.ZEROS) {
                    ByteBuffer zeros = ZEROS.slice(0, local.remaining());
                    if (!local.equals(zeros)) {
                        local.put(zeros);
                    }
                } else if (Pages.checksum(local) != table.checksum(page)) {
                    missing.add(new PageKey(table.generation(page), PageTable.number(namespace, page)));
                }
            }
            return missing;
        }

        private void fetch(List<PageKey> missing, int first, ByteBuffer memory) {
            fetched.addAndGet(missing.size());
            for (int attempt = 0; attempt < ATTEMPTS && !missing.isEmpty(); attempt++) {
                Map<PageKey, Bytes> found = store.read(setId, missing);
                missing.removeIf(key ->
                        copyIfRight(found.getOrDefault(key, Bytes.EMPTY).array(), (int) key.number(), first, memory));
            }
            if (!missing.isEmpty()) {
                throw StorageException.damaged(
                        "page " + (int) missing.getFirst().number() + " of namespace " + namespace.offset()
                                + " in checkpoint " + manifest.generation() + " is missing or fails its checksum");
            }
        }

        private boolean copyIfRight(byte[] bytes, int page, int first, ByteBuffer memory) {
            boolean right = bytes.length == Pages.length(page, table.length())
                    && Pages.checksum(ByteBuffer.wrap(bytes)) == table.checksum(page);
            if (right) {
                memory.put((page - first) * Pages.BYTES, bytes);
            }
            return right;
        }
    }
}
