package dunlin.persistence.checkpoint;

import dunlin.diskann.Bytes;
import dunlin.diskann.memory.NoRoomException;
import dunlin.persistence.StorageException;
import dunlin.persistence.format.PageTable;
import java.util.List;
import java.util.function.Predicate;

/**
 * Where the pages of checkpoints are kept. A page belongs to the generation that wrote it and never changes, and later
 * manifests may refer to it. A store need not check what it returns, since the manifest has each page's checksum.
 *
 * <p>Any thread may call. Methods block, and fail with a {@link StorageException}.
 */
public interface PageStore {
    /** A page and its contents. {@link PageTable#number} gives the number. */
    record Page(long number, Bytes data) {}

    /** Names a page within a set. */
    record PageKey(int generation, long number) {}

    /** The pages that one generation wrote from the first number to the last, both included, in any order. */
    List<Page> read(Generation generation, long first, long last);

    /** Throws {@link NoRoomException} if the store is known to have no room for this much more. */
    void requireRoom(long bytes);

    /**
     * Stores pages durably before it returns, and does not keep the list. It may fail as fenced once the set is deleted
     * or a later generation has begun.
     */
    void add(Generation generation, List<Page> pages);

    /**
     * Gives another set some of the pages that one generation wrote, under the same generation and numbers. Doing it twice
     * changes nothing. It fails as fenced unless {@code to} is still the latest generation of that set.
     */
    void copy(Generation from, List<Long> numbers, Generation to);

    /**
     * Deletes the set's pages that are not referenced, including those that unfinished checkpoints left. It must never
     * delete a page that a generation after the current one needs, and fails as fenced instead.
     */
    void prune(Generation current, Predicate<PageKey> isReferenced);

    /** Deletes every page of sets that have been deleted. After a crash it is called again with the same sets. */
    void deleteAll(List<Long> setIds);
}
