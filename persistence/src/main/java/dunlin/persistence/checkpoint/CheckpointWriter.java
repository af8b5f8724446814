package dunlin.persistence.checkpoint;

import static java.util.Objects.requireNonNull;

import dunlin.diskann.Bytes;
import dunlin.diskann.memory.Namespace;
import dunlin.persistence.SetSettings;
import dunlin.persistence.StorageException;
import dunlin.persistence.context.Namespaces;
import dunlin.persistence.context.PageTracker;
import dunlin.persistence.context.Pages;
import dunlin.persistence.format.Manifest;
import dunlin.persistence.format.PageKey;
import dunlin.persistence.format.PageTable;
import java.nio.ByteBuffer;
import java.util.BitSet;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Writes one checkpoint of one copy, while reads and writes go on. */
public final class CheckpointWriter {
    private static final int PAGES_AT_ONCE = 256;
    private static final int PAGES_AT_ONCE_APART = 4096;

    /** Those that are written to at random go first, so that fewer of their pages have to be copied. */
    private static final List<Namespace> ORDER = List.of(
            Namespace.ADJACENCY,
            Namespace.LAYERS,
            Namespace.NAME_TABLE,
            Namespace.TEXT,
            Namespace.SLOTS,
            Namespace.NAMES,
            Namespace.METADATA,
            Namespace.ATTRIBUTES,
            Namespace.CODES,
            Namespace.VECTORS);

    private final ManifestStore manifests;
    private final PageStore store;
    private final Generation generation;
    private final Namespaces namespaces;
    private final @Nullable Manifest base;
    private final Map<Namespace, BitSet> changed = new EnumMap<>(Namespace.class);
    private final Map<PageKey, Bytes> unwritten = new LinkedHashMap<>();

    /** @param base the checkpoint whose unchanged pages this one shares */
    CheckpointWriter(
            ManifestStore manifests,
            PageStore store,
            Generation generation,
            Namespaces namespaces,
            @Nullable Manifest base) {
        this.manifests = manifests;
        this.store = store;
        this.generation = generation;
        this.namespaces = namespaces;
        this.base = base;
    }

    /** Marks the pages to write. Nothing may write to the namespaces meanwhile. */
    public void freeze() {
        for (Namespace namespace : ORDER) {
            changed.put(namespace, namespaces.region(namespace).pages().freeze(base == null));
        }
    }

    /**
     * Stores the pages as they were at the freeze, and then the manifest. If it fails, the next checkpoint has these
     * pages too. The settings, watermark, digest and time must be those of the moment of the freeze.
     *
     * @param cancelled is asked before each page, and makes this fail as fenced
     */
    public Manifest write(SetSettings settings, long watermark, long digest, long time, BooleanSupplier cancelled) {
        boolean written = false;
        try {
            store.requireRoom(Pages.offset(
                    changed.values().stream().mapToInt(BitSet::cardinality).sum()));
            Map<Namespace, PageTable> tables = new EnumMap<>(Namespace.class);
            for (Namespace namespace : ORDER) {
                tables.put(namespace, writePages(namespace, cancelled));
            }
            flush();
            Manifest manifest =
                    new Manifest(generation.number(), settings, watermark, OptionalLong.of(digest), time, tables);
            manifests.finish(generation, manifest.encode(), watermark);
            written = true;
            return manifest;
        } finally {
            if (!written) {
                ORDER.forEach(namespace -> namespaces.region(namespace).pages().abandon());
            }
        }
    }

    private PageTable writePages(Namespace namespace, BooleanSupplier cancelled) {
        PageTracker pages = namespaces.region(namespace).pages();
        PageTable table = (base == null ? PageTable.EMPTY : base.table(namespace)).resized(pages.frozenLength());
        BitSet wanted = requireNonNull(changed.get(namespace));
        for (int page = wanted.nextSetBit(0); page >= 0; page = wanted.nextSetBit(page + 1)) {
            if (cancelled.getAsBoolean()) {
                throw StorageException.fenced();
            }
            byte[] bytes = pages.take(page);
            long checksum = Pages.checksum(ByteBuffer.wrap(bytes));
            if (table.generation(page) == PageTable.ZEROS || table.checksum(page) != checksum) {
                table.set(page, generation.number(), checksum);
                unwritten.put(new PageKey(generation.number(), PageTable.number(namespace, page)), Bytes.wrap(bytes));
            }
            if (unwritten.size() >= (store.isApart() ? PAGES_AT_ONCE_APART : PAGES_AT_ONCE)) {
                flush();
            }
        }
        return table;
    }

    private void flush() {
        if (!unwritten.isEmpty()) {
            store.requireRoom(0);
            store.add(generation, unwritten);
            unwritten.clear();
        }
    }
}
