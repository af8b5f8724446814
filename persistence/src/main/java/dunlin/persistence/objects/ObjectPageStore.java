package dunlin.persistence.objects;

import dunlin.diskann.Bytes;
import dunlin.persistence.FaultPoint;
import dunlin.persistence.checkpoint.Generation;
import dunlin.persistence.checkpoint.PageStore;
import dunlin.persistence.format.Pack;
import dunlin.persistence.format.PageKey;
import dunlin.persistence.jdbc.pages.DatabasePageStore;
import dunlin.persistence.jdbc.pages.Packs;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;

/**
 * Keeps pages in objects, and finds those that are still in the database too. A page only ever moves from a row to an object, so
 * whoever looks at the rows first cannot miss it.
 *
 * @param active whether every node can read objects, so that new pages may go there
 */
record ObjectPageStore(
        DatabasePageStore rows, Packs packs, PackObjects objects, Ownership ownership, BooleanSupplier active)
        implements PageStore {
    @Override
    public boolean isApart() {
        return active.getAsBoolean();
    }

    @Override
    public Map<PageKey, Bytes> read(long setId, List<PageKey> keys) {
        Map<PageKey, Bytes> pages = new HashMap<>(rows.hasPages(setId) ? rows.read(setId, keys) : Map.of());
        List<Pack> wanted = packsWith(
                setId, keys.stream().filter(key -> !pages.containsKey(key)).toList());
        if (!wanted.isEmpty()) {
            ownership.require();
            pages.putAll(objects.read(wanted));
            if (!pages.keySet().containsAll(keys)) {
                // It is damage only if the rest of the store is there.
                ownership.check();
                ownership.require();
            }
        }
        return pages;
    }

    @Override
    public void requireRoom(long bytes) {
        if (isApart()) {
            ownership.require();
        } else {
            rows.requireRoom(bytes);
        }
    }

    @Override
    public void add(Generation generation, Map<PageKey, Bytes> pages) {
        if (isApart()) {
            objects.write(pages, written -> packs.replace(generation, List.of(), written));
            FaultPoint.CHECKPOINT_PAGES.reach();
        } else {
            rows.add(generation, pages);
        }
    }

    @Override
    public boolean copy(long setId, List<PageKey> keys, Generation to) {
        boolean copied = rows.hasPages(setId) && rows.copy(setId, keys, to);
        packsWith(setId, keys).forEach(pack -> packs.share(pack, to));
        return copied;
    }

    @Override
    public void prune(Generation current, Predicate<PageKey> isReferenced) {
        requireRoom(0);
        rows.prune(current, isReferenced);
        PackCompaction compaction = new PackCompaction(packs, objects, current);
        packs.forEach(current.setId(), pack -> compaction.visit(pack.keeping(isReferenced)));
        compaction.finish();
    }

    @Override
    public void deleteAll(List<Long> setIds) {
        rows.deleteAll(setIds);
        packs.deleteAll(setIds);
    }

    /** Moves some pages out of the database, and tells whether there were any. */
    boolean moveSome() {
        long setId = rows.firstSet();
        Map<PageKey, Bytes> pages = setId == 0 ? Map.of() : rows.firstPages(setId, PackObjects.PAGES_PER_OBJECT);
        if (!pages.isEmpty()) {
            objects.write(pages, written -> packs.replaceRows(setId, written));
        }
        return setId != 0;
    }

    private List<Pack> packsWith(long setId, List<PageKey> keys) {
        if (keys.isEmpty()) {
            return List.of();
        }
        Set<PageKey> wanted = new HashSet<>(keys);
        return packs.covering(setId, keys.getFirst().number(), keys.getLast().number()).stream()
                .map(pack -> pack.keeping(wanted::contains))
                .filter(pack -> !pack.isEmpty())
                .toList();
    }
}
