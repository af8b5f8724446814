package dunlin.service;

import dunlin.diskann.Bytes;
import dunlin.persistence.SetKey;
import dunlin.persistence.jdbc.Catalog;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * The database as an API sees it. Any thread may call, and no method blocks. A future fails with a {@link Refusal},
 * possibly inside a {@link java.util.concurrent.CompletionException}, and may complete on any thread: what depends on
 * it must be brief.
 *
 * <p>A write completes once it is synced and visible. Writes that one thread submits to one key apply in that order,
 * without waiting for each other, which is what lets a pipeline share a commit. Nothing else is ordered: to have a
 * read see a write, or miss it, wait for the one before submitting the other.
 */
public interface VectorService {

    /** Runs one operation. A cheap read of a loaded set runs on the calling thread, and is done on return. */
    <R> CompletableFuture<R> submit(SetKey key, Operation<R> operation);

    /** Runs a read on any copy that is not too far behind, this node's first. It may miss the latest writes. */
    <R> CompletableFuture<R> readAnyCopy(SetKey key, Read<R> read);

    /**
     * Runs operations on one set in order, with nothing in between. The writes commit as one, and each read sees just
     * the writes before it. An operation that is refused fails alone, as in a Redis transaction. In a partitioned set
     * all this holds for each partition, between the operations that concern the whole key or search by element.
     *
     * @return one future for each operation
     */
    List<CompletableFuture<?>> transact(SetKey key, List<? extends Operation<?>> operations);

    /** Asks each node once, for all the sets and partitions that it has. */
    CompletableFuture<WideSearch.Answer> search(WideSearch search);

    /** Up to {@code limit} keys in byte order, from after the given one, or from the start for null. */
    CompletableFuture<List<Bytes>> keys(int database, @Nullable Bytes after, int limit);

    /**
     * Up to {@code limit} keys, from a numeric cursor that starts and ends at 0. A key that exists throughout a scan
     * is returned exactly once.
     */
    CompletableFuture<KeyPage> scan(int database, long cursor, int limit);

    CompletableFuture<Catalog.Count> count(int database);

    /** Drops, at one stroke, every set of the databases from {@code first} to {@code last}, both included. */
    CompletableFuture<Void> flush(int first, int last);

    BackupService backups();

    /** Of this node. */
    MemoryUse memory();

    /** The nodes of the cluster, by name. */
    List<NodeInfo> nodes();

    /** A step of {@link #scan}. */
    record KeyPage(long cursor, List<Bytes> keys) {}

    /** The bytes of RAM that the loaded sets hold, and the most that they should. */
    record MemoryUse(long used, long budget, int loadedSets) {}
}
