package dunlin.persistence.checkpoint;

import dunlin.diskann.Bytes;
import dunlin.diskann.memory.NoRoomException;
import dunlin.persistence.format.PageKey;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;

/**
 * Where the pages of checkpoints are kept. A page belongs to the generation that wrote it and never changes, and later
 * manifests may refer to it. A store need not check what it returns, since the manifest has each page's checksum.
 *
 * <p>Any thread may call. Methods block, and fail with a {@link dunlin.persistence.StorageException}.
 */
public interface PageStore {
    /** Whether new pages are kept apart from the journal, in a store that is cheap, and slow unless it is asked for much at once. */
    boolean isApart();

    /** Those of some pages that it has. The keys are sorted, and their numbers are close together. */
    Map<PageKey, Bytes> read(long setId, List<PageKey> keys);

    /** Fails if the store is known not to take this much more, with a {@link NoRoomException} if it is full. */
    void requireRoom(long bytes);

    /**
     * Stores pages durably before it returns, and does not keep the map. It may fail as fenced once the set is deleted
     * or a later generation has begun.
     */
    void add(Generation generation, Map<PageKey, Bytes> pages);

    /**
     * Gives another set some pages, under the same keys, which are as for {@link #read}. Doing it twice changes nothing. It
     * fails as fenced unless {@code to} is still the latest generation of that set.
     *
     * @return false if the two sets only share them, so that no bytes were copied
     */
    boolean copy(long setId, List<PageKey> keys, Generation to);

    /**
     * Deletes the set's pages that are not referenced, including those that unfinished checkpoints left. It must never
     * delete a page that a generation after the current one needs, and fails as fenced instead.
     */
    void prune(Generation current, Predicate<PageKey> isReferenced);

    /** Deletes every page of sets that have been deleted. After a crash it is called again with the same sets. */
    void deleteAll(List<Long> setIds);
}
