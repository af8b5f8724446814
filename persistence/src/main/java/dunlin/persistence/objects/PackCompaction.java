package dunlin.persistence.objects;

import dunlin.diskann.Bytes;
import dunlin.persistence.FaultPoint;
import dunlin.persistence.StorageException;
import dunlin.persistence.checkpoint.Generation;
import dunlin.persistence.format.Pack;
import dunlin.persistence.format.PageKey;
import dunlin.persistence.jdbc.pages.Packs;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One pass over a set's packs. It drops the dead ones, and gathers the live pages of those that are mostly dead, or small, into
 * new objects. For one thread.
 */
final class PackCompaction {
    private static final Logger LOG = LoggerFactory.getLogger(PackCompaction.class);
    private static final int SMALL_BYTES = 1 << 20;

    /** Fewer small objects are not worth a new one, unless they fill it. */
    private static final int SMALL_TO_MERGE = 8;

    private final Packs packs;
    private final PackObjects objects;
    private final Generation current;
    private final List<Pack> gathered = new ArrayList<>();

    PackCompaction(Packs packs, PackObjects objects, Generation current) {
        this.packs = packs;
        this.objects = objects;
        this.current = current;
    }

    /** @param live the pages of a pack that are still referenced */
    void visit(Pack live) {
        if (live.isEmpty()) {
            packs.replace(current, List.of(live), List.of());
            FaultPoint.PRUNE_PAGES.reach();
        } else if (isMostlyDead(live) || live.objectBytes() < SMALL_BYTES) {
            if (gathered.stream().mapToInt(pack -> pack.entries().size()).sum()
                            + live.entries().size()
                    > PackObjects.PAGES_PER_OBJECT) {
                rewrite();
            }
            gathered.add(live);
        }
    }

    void finish() {
        if (gathered.size() >= SMALL_TO_MERGE || gathered.stream().anyMatch(PackCompaction::isMostlyDead)) {
            rewrite();
        }
    }

    private void rewrite() {
        Map<PageKey, Bytes> pages = new HashMap<>();
        List<Pack> replaced = new ArrayList<>();
        for (Pack pack : gathered) {
            try {
                pages.putAll(objects.readChecked(pack));
                replaced.add(pack);
            } catch (StorageException e) {
                if (e.kind() != StorageException.Kind.DAMAGED) {
                    throw e;
                }
                // The next answer may be good, and a copy of this one never would be.
                LOG.warn(
                        "Object {} of set {} is missing or fails its checksum, and is not compacted",
                        pack.object(),
                        current.setId());
            }
        }
        if (!replaced.isEmpty()) {
            objects.write(pages, written -> packs.replace(current, replaced, written));
            FaultPoint.PRUNE_PAGES.reach();
        }
        gathered.clear();
    }

    private static boolean isMostlyDead(Pack live) {
        return 2L * live.pageBytes() < live.objectBytes();
    }
}
