package dunlin.persistence;

import static java.util.Objects.requireNonNull;

import dunlin.diskann.Bytes;
import dunlin.diskann.memory.Namespace;
import dunlin.persistence.context.Namespaces;
import dunlin.persistence.context.PageTracker;
import dunlin.persistence.context.Pages;
import dunlin.persistence.format.Manifest;
import dunlin.persistence.format.PageTable;
import dunlin.persistence.jdbc.Checkpoints;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Writes one checkpoint of one copy, while reads and writes go on. */
final class CheckpointWriter {
    private static final int PAGES_AT_ONCE = 256;

    /** Those that are written to at random go first, so that fewer of their pages have to be copied. */
    private static final List<Namespace> ORDER = List.of(
            Namespace.ADJACENCY,
            Namespace.NAME_TABLE,
            Namespace.SLOTS,
            Namespace.NAMES,
            Namespace.METADATA,
            Namespace.ATTRIBUTES,
            Namespace.CODES,
            Namespace.VECTORS);

    private final SetStore store;
    private final Namespaces namespaces;
    private final Checkpoints.Writer writer;
    private final @Nullable Manifest base;
    private final Map<Namespace, BitSet> changed = new EnumMap<>(Namespace.class);
    private final List<Checkpoints.Page> unwritten = new ArrayList<>();

    /**
     * Begins a generation, and prunes all that the last checkpoint has made redundant. Pruning now, and not as soon as
     * a checkpoint is done, leaves the one before it to heal from, and still never has three on the disk.
     */
    CheckpointWriter(SetStore store, long setId, Namespaces namespaces, @Nullable Manifest last) {
        this.store = store;
        this.namespaces = namespaces;
        writer = store.checkpoints.begin(setId);
        // Another owner may have pruned it since.
        base = last != null && store.checkpoints.generations(setId).contains(last.generation()) ? last : null;
        Manifest kept = base;
        if (kept != null) {
            writer.keepOnly(kept.generation(), page -> kept.refersTo(page.generation(), page.number()));
            writer.pruneJournal(kept.watermark());
            store.janitor.pruned();
        }
    }

    /** Must run while the index is frozen. */
    void freeze() {
        for (Namespace namespace : ORDER) {
            changed.put(namespace, namespaces.region(namespace).pages().freeze(base == null));
        }
    }

    Manifest write(SetCopy.State state, BooleanSupplier cancelled) {
        boolean written = false;
        try {
            store.requireDatabaseRoom(Pages.offset(
                    changed.values().stream().mapToInt(BitSet::cardinality).sum()));
            Map<Namespace, PageTable> tables = new EnumMap<>(Namespace.class);
            for (Namespace namespace : ORDER) {
                tables.put(namespace, writePages(namespace, cancelled));
            }
            flush();
            Manifest manifest = new Manifest(
                    writer.generation(), state.settings(), state.head(), OptionalLong.of(state.digest()), tables);
            writer.finish(manifest.encode(), state.head());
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
                table.set(page, writer.generation(), checksum);
                unwritten.add(new Checkpoints.Page(PageTable.number(namespace, page), Bytes.wrap(bytes)));
            }
            if (unwritten.size() == PAGES_AT_ONCE) {
                flush();
            }
        }
        return table;
    }

    private void flush() {
        if (!unwritten.isEmpty()) {
            store.requireDatabaseRoom(0);
            writer.add(unwritten);
            unwritten.clear();
        }
    }
}
